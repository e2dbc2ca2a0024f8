package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Selection;
import dev.patchbay.junit.TestDouble;
import dev.patchbay.spring.Apps.Greeter;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

/** Spring's own kinds of test. */
@SpringBootTest(
        classes = {Apps.Empty.class, BeansTest.French.class},
        webEnvironment = SpringBootTest.WebEnvironment.NONE,
        properties = {"logging.level.root=off", "spring.main.banner-mode=off"})
class DoublesTest {
    @Autowired
    Selection<Greeter> greeters;

    @Nested
    class WithADouble {
        @TestDouble(key = "fr")
        Greeter fake = () -> "double";

        @RepeatedTest(2)
        void itWinsAndIsGoneAfterTheTest() {
            assertEquals(List.of("double", "bonjour"), Apps.all(greeters.key("fr")));
        }
    }

    @Nested
    class WithAQualifiedDouble {
        @TestDouble
        @Apps.Fast
        Greeter fake = () -> "fast";

        @Test
        void itIsInTheSelectionOfThatQualifier(@Autowired @Apps.Fast Selection<Greeter> fast) {
            assertEquals(List.of("fast"), Apps.all(fast));
        }
    }

    @Nested
    class WithAMock {
        @MockitoBean
        Greeter mock;

        @Autowired
        Selection<Greeter> own;

        @Test
        void itKeepsTheKeyOfTheBeanThatItReplaces() {
            org.mockito.Mockito.when(mock.greet()).thenReturn("mock");
            assertEquals(List.of("mock"), Apps.all(own.key("fr")));
        }
    }
}
