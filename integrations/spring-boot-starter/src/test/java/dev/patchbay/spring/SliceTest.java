package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Selection;
import dev.patchbay.spring.Apps.Greeter;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTest;
import org.springframework.test.context.ContextConfiguration;

/** Boot 4 has moved the annotation, and the example shop has this test for it. */
@WebMvcTest(properties = {"logging.level.root=off", "spring.main.banner-mode=off"})
@ContextConfiguration(classes = BeansTest.French.class)
class SliceTest {
    @Test
    void aWebSliceHasSelections(@Autowired Selection<Greeter> greeters) {
        assertEquals("bonjour", greeters.key("fr").call(Greeter::greet));
    }
}
