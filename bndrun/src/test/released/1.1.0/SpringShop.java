package com.example.shop;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/** The same shop on the released starter. Its plugin refers to a bean. */
@EnableAutoConfiguration
public class SpringShop {
    public static void main(String[] arguments) {
        SpringApplication.run(
                        SpringShop.class,
                        "--patchbay.plugins=plugins",
                        "--patchbay.drain.millis=5000",
                        "--spring.main.banner-mode=off")
                .close();
    }

    @Bean
    Shop.Rates rates() {
        return () -> 8;
    }

    @Bean
    @Key("free")
    Shop.Tax free() {
        return net -> "none";
    }

    @Bean
    CommandLineRunner trade(Patchbay bay, Selection<Shop.Tax> taxes) {
        return arguments -> Shop.trade(bay, taxes);
    }
}
