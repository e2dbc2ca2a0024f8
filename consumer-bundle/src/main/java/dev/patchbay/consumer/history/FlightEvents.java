package dev.patchbay.consumer.history;

import dev.patchbay.Change;
import java.util.List;
import jdk.jfr.AnnotationElement;
import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.EventFactory;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import jdk.jfr.ValueDescriptor;

/** Gives changes to Java Flight Recorder. An event type is slow to make, so that waits until the recorder is in use. */
final class FlightEvents {
    private static volatile boolean absent;

    private FlightEvents() {}

    static void emit(Change change) {
        try {
            if (!absent && FlightRecorder.isInitialized()) {
                Type.emit(change);
            }
        } catch (LinkageError withoutTheModule) {
            absent = true;
        }
    }

    /** Not a subclass of Event: Java 17 weaves JFR's internals into one, and a bundle cannot see those. */
    private static final class Type {
        static final EventFactory EVENTS = EventFactory.create(
                List.of(
                        new AnnotationElement(Name.class, "dev.patchbay.Change"),
                        new AnnotationElement(Label.class, "Patchbay Change"),
                        new AnnotationElement(Category.class, new String[] {"Patchbay"}),
                        new AnnotationElement(StackTrace.class, false)),
                List.of(
                        new ValueDescriptor(String.class, "kind"),
                        new ValueDescriptor(String.class, "name"),
                        new ValueDescriptor(String.class, "origin"),
                        new ValueDescriptor(String.class, "services"),
                        new ValueDescriptor(String.class, "cause"),
                        new ValueDescriptor(
                                long.class,
                                "took",
                                List.of(new AnnotationElement(Timespan.class, Timespan.NANOSECONDS)))));

        static void emit(Change change) {
            Event event = EVENTS.newEvent();
            List<Object> values = List.of(
                    change.kind().name(),
                    change.name(),
                    change.origin(),
                    String.join(",", change.services()),
                    change.cause(),
                    change.duration().toNanos());
            for (int i = 0; i < values.size(); i++) {
                event.set(i, values.get(i));
            }
            event.commit();
        }
    }
}
