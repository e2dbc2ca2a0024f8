package com.example.greeting;

/** What the application and its plugins provide. */
public interface Greeter {
    String greet(String name);
}
