package com.example.prices;

import com.example.shop.Pricing;
import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.patchbay.Ranking;
import jakarta.annotation.PostConstruct;
import org.osgi.service.component.annotations.Component;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;

@Component
@Ranking(10)
public class PriceList implements Pricing {
    @ConfigurationProperties("prices")
    record Terms(int discount) {}

    record Offer(String item, int cents, @JsonIgnore int listPrice) implements Quote {}

    @Autowired
    private JdbcTemplate database;

    @Autowired
    private Terms terms;

    /** A version that cannot read the prices replaces nothing. */
    @PostConstruct
    void check() {
        database.queryForList("select cents from prices");
    }

    @Override
    @Transactional
    public Quote quote(String item) {
        database.update("insert into quotes values (?)", item);
        int price = database.queryForObject("select cents from prices where item = ?", Integer.class, item);
        return new Offer(item, price * (100 - terms.discount()) / 100, price);
    }
}
