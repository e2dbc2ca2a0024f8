package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Handles;
import dev.patchbay.NoProviderException;
import dev.patchbay.Ranking;
import dev.patchbay.Selection;
import java.lang.reflect.Proxy;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.RandomAccess;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.annotations.Component;

/** Selection by one type and by several. */
class TypeSpec extends Spec {
    public interface Printer<T> {}

    public abstract static class Base<X, T> implements Printer<T> {}

    public interface ListPrinter<E> extends Printer<List<E>> {}

    enum Mood {
        GLAD {}
    }

    @Component
    @Ranking(100)
    public static class AnyDate implements Printer<Date> {
        public AnyDate() {
            throw new AssertionError("reading types must not create it");
        }
    }

    @Component(service = Printer.class)
    public static class SqlDate extends Base<String, java.sql.Date> {}

    @Component(service = Printer.class)
    @Ranking(9)
    public static class Lists implements ListPrinter<String> {}

    @Component
    public static class AbstractLists implements Printer<AbstractList<?>> {}

    @Component
    public static class Objects implements Printer<Object[]> {}

    @Component
    @Handles(int[].class)
    public static class Ints implements Printer<Object> {}

    @Component
    public static class Moods implements Printer<Mood> {}

    public interface Collision<A, B> {}

    @Component
    public static class NumberAny implements Collision<Number, Object> {}

    @Component
    @Ranking(1)
    public static class AnyNumber implements Collision<Object, Number> {}

    @Component
    public static class IntInt implements Collision<Integer, Integer> {}

    @Component
    @Handles(Integer.class)
    public static class OneOnly implements Collision<Integer, Integer> {}

    public interface Sink<T> {
        void take(T value);
    }

    private final Selection<Printer<?>> printers = bay.select(Printer.class);

    @Test
    void aSubtypeBeatsAHigherRank() {
        assertText("""
                Printer for type java.sql.Date: SqlDate wins.
                  first   SqlDate [suite 1.0.0]: takes java.sql.Date, which is more specific than java.util.Date of AnyDate
                  behind  AnyDate [suite 1.0.0]: takes java.util.Date, which is less specific than java.sql.Date of SqlDate
                  out     AbstractLists [suite 1.0.0]: takes java.util.AbstractList
                  out     Ints [suite 1.0.0]: takes int[]
                  out     Lists [suite 1.0.0]: takes java.util.List
                  out     Moods [suite 1.0.0]: takes Mood
                  out     Objects [suite 1.0.0]: takes java.lang.Object[]
                """, printers.type(java.sql.Date.class).explain());
        assertEquals("AnyDate", names(printers.type(java.sql.Timestamp.class)));
    }

    @Test
    void theOrderOfRegistrationDoesNotMatter() {
        add(Sink.class, "util", value -> {}, "patchbay.handles", Date.class);
        add(Sink.class, "sql", value -> {}, "patchbay.handles", new Class<?>[] {java.sql.Date.class});
        assertEquals("sql util", names(bay.select(Sink.class).forValues(new java.sql.Date(0))));
    }

    @Test
    void aClassBeatsAnUnrelatedInterface() {
        add(Printer.class, "random", new Printer<RandomAccess>() {}, "service.ranking", 50);
        assertEquals("AbstractLists random Lists", names(printers.forValues(new ArrayList<>())));
    }

    @Test
    void arraysEnumBodiesAndGeneratedClassesMatch() {
        assertEquals("Objects", names(printers.forValues((Object) new String[0])));
        assertEquals("Ints", names(printers.forValues(new int[0])));
        assertEquals("Moods", names(printers.forValues(Mood.GLAD)));
        assertEquals(
                "Lists",
                names(printers.forValues(Proxy.newProxyInstance(
                        null, new Class<?>[] {List.class}, (proxy, method, arguments) -> null))));
    }

    @Test
    void twoTypesMustBothBeMoreSpecific() {
        Selection<Collision<?, ?>> collisions = bay.select(Collision.class);
        assertEquals("IntInt AnyNumber NumberAny", names(collisions.type(int.class, int.class)));
        assertEquals("", names(collisions.forValues(1, 2, 3)));
        assertEquals("IntInt OneOnly NumberAny AnyNumber", names(collisions.forValues(1)));
        assertText("""
                Collision for type java.lang.Integer and java.lang.Double: AnyNumber wins.
                  first   AnyNumber [suite 1.0.0]: rank 1 beats rank 0 of NumberAny
                  behind  NumberAny [suite 1.0.0]: rank 0 is below rank 1 of AnyNumber
                  out     IntInt [suite 1.0.0]: takes java.lang.Integer and java.lang.Integer
                  out     OneOnly [suite 1.0.0]: takes java.lang.Integer alone
                """, collisions.forValues(1, 2.0).explain());
    }

    @Test
    void aLambdaWithoutHandlesMatchesNothingAndSaysWhy() {
        Sink<String> erased = value -> {};
        add(Sink.class, "erased", erased);
        assertFails(NoProviderException.class, """
                No provider of Sink for type java.lang.String.
                  out     erased [registered]: it declares no type, or its type argument is erased: add @Handles, or the property patchbay.handles
                """, () -> bay.select(Sink.class)
                .forValues("")
                .lease());
        assertEquals(
                List.of(
                        "erased [registered] matches no type: it declares no type, or its type argument is erased: add @Handles, or the property patchbay.handles."),
                warnings);
    }

    @Test
    void nullHasNoClass() {
        assertFails(
                NullPointerException.class,
                "forValues got null, which has no class. Use type(...) instead.",
                () -> printers.forValues("", null));
    }
}
