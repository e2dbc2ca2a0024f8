package com.example.shop;

import dev.patchbay.Selection;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication
public class Shop {
    public static void main(String[] arguments) {
        SpringApplication.run(Shop.class, arguments);
    }

    record Flat(int cents) implements Pricing.Quote {}

    @Bean
    Pricing flatRate() {
        return item -> new Flat(1000);
    }

    @RestController
    record Prices(Selection<Pricing> pricing) {
        @GetMapping("/price/{item}")
        Pricing.Quote price(@PathVariable String item) {
            return pricing.call(best -> best.quote(item));
        }
    }
}
