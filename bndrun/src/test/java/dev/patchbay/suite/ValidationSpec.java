package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.patchbay.NoProviderException;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.validation.Checks;
import dev.patchbay.validation.Validation;
import dev.patchbay.validation.ValidationException;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import jakarta.validation.Valid;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.NotBlank;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.annotations.Component;

/** Validation of object graphs. */
class ValidationSpec extends Spec {
    static class Node {
        Node next;
        Object parts;
    }

    static class Bad extends Node {}

    record Price(@DecimalMin("0.5") BigDecimal amount, List<@NotBlank String> tags) {}

    record Offer(@Valid Price price) {}

    record Fragile() {}

    @Component
    public static class Broken implements Validator<Fragile> {
        public Broken() {
            throw new IllegalStateException("no rules");
        }

        @Override
        public List<Violation> validate(Fragile value) {
            return List.of();
        }
    }

    private final Validation validation = bay.select(Validation.class).proxy();

    @BeforeEach
    void addValidator() {
        Validator<Bad> never = bad -> List.of(Violation.of("", "is bad"));
        add(Validator.class, "never", never, "patchbay.handles", Bad.class);
    }

    @Test
    void partsOfEveryKindHavePathsAndACycleEnds() {
        Node root = new Node();
        root.next = new Bad();
        root.next.next = root;
        root.parts = List.of(Map.of("k", Optional.of(new Bad())), new Object[] {null, new Bad()});
        assertFails(
                ValidationException.class,
                "next: is bad; parts[0][k]: is bad; parts[1][1]: is bad",
                () -> validation.require(root));
    }

    @Test
    void aLongChainNeedsNoDeepStack() {
        Node head = new Bad();
        for (int i = 0; i < 20_000; i++) {
            Node before = new Node();
            before.next = head;
            head = before;
        }
        assertEquals(
                "next.".repeat(19_999) + "next",
                validation.validate(head, Checks.all().only("never")).get(0).path());
    }

    @Test
    void beanAnnotationsAreReportedOnceWithTheirMessages() {
        assertEquals(
                "[price.amount: must be greater than or equal to 0.5, price.tags[1]: must not be blank]",
                validation
                        .validate(new Offer(new Price(BigDecimal.ZERO, List.of("a", " "))))
                        .toString());
    }

    @Test
    void aValidatorThatIsMissingBrokenOrForAnotherClassIsAnError() {
        Properties wrongClass = new Properties();
        wrongClass.setProperty(Node.class.getName(), "never");
        assertThrows(
                NoProviderException.class,
                () -> validation.validate(new Node(), Checks.all().only("never", "nevr")));
        assertThrows(
                NoProviderException.class,
                () -> validation.validate(new Node(), Checks.all().mappedBy(wrongClass)));
        assertFails(
                ProviderFailureException.class,
                "1 provider of dev.patchbay.validation.Validator for type Fragile failed:\n  Broken [suite 1.0.0] is broken: java.lang.IllegalStateException: no rules",
                () -> validation.validate(new Fragile()));
    }
}
