package com.example.shop;

import static org.mockito.Mockito.when;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.content;

import dev.patchbay.junit.TestDouble;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.servlet.MockMvc;

class ShopTest {
    @Nested
    @WebMvcTest(properties = {"patchbay.plugins=", "logging.level.root=warn"})
    class Slice {
        @TestDouble
        Pricing free = item -> new Shop.Flat(0);

        @Test
        void aDoubleAnswers(@Autowired MockMvc web) throws Exception {
            web.perform(get("/price/tea")).andExpect(content().string("{\"cents\":0}"));
        }
    }

    @Nested
    @AutoConfigureMockMvc
    @SpringBootTest(properties = {"patchbay.plugins=", "logging.level.root=warn"})
    class Whole {
        @MockitoBean
        Pricing flatRate;

        @Test
        void aMockAnswers(@Autowired MockMvc web) throws Exception {
            when(flatRate.quote("tea")).thenReturn(new Shop.Flat(5));
            web.perform(get("/price/tea")).andExpect(content().string("{\"cents\":5}"));
        }
    }
}
