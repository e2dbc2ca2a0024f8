package com.example.shop;

/** What the shop's plugins provide. */
public interface Pricing {
    Quote quote(String item);

    interface Quote {
        int cents();
    }
}
