package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.validation.Checks;
import dev.patchbay.validation.Validation;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import jakarta.validation.constraints.NotBlank;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Properties;
import org.osgi.service.component.annotations.Component;

/** Validate an object with whatever validators exist. */
public final class Validating {
    public record Line(int price) {}

    public record Invoice(@NotBlank String customer, List<Line> lines) {}

    @Component
    public static final class Priced implements Validator<Line> {
        @Override
        public List<Violation> validate(Line line) {
            return line.price() > 0 ? List.of() : List.of(Violation.of("price", "must be positive"));
        }
    }

    @Component
    public static final class Brief implements Validator<Invoice> {
        @Override
        public List<Violation> validate(Invoice invoice) {
            return invoice.lines().size() <= 2 ? List.of() : List.of(Violation.of("lines", "are too many"));
        }
    }

    public static List<List<Violation>> run(Patchbay bay) throws IOException {
        Validation validation = bay.select(Validation.class).proxy();
        Invoice invoice = new Invoice("", List.of(new Line(5), new Line(7), new Line(0)));
        Properties file = new Properties();
        file.load(new StringReader("dev.patchbay.cookbook.Validating.Invoice = BeanValidator"));
        return List.of(
                validation.validate(invoice),
                validation.validate(invoice, Checks.all().stopAtFirst()),
                validation.validate(invoice, Checks.all().only("Priced")),
                validation.validate(invoice, Checks.all().mappedBy(file)));
    }

    private Validating() {}
}
