package com.example.greeting;

import org.osgi.service.component.annotations.Component;

@Component
public final class English implements Greeter {
    @Override
    public String greet(String name) {
        return "Hello, " + name;
    }
}
