package com.example.vat;

import com.example.shop.Shop;
import java.util.Map;

/** The shop's plugin. Its descriptor gives it a key, a tag and the reference. */
public final class Vat implements Shop.Tax {
    private Shop.Rates rates;
    private Object tag;

    void activate(Map<String, Object> properties) {
        tag = properties.get("tag");
    }

    @Override
    public String on(int net) {
        return net * rates.percent() / 100 + " by " + tag;
    }
}
