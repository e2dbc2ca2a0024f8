package dev.patchbay.cookbook;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.Intercepts;
import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Provider;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.event.EventHandler;
import dev.patchbay.event.Events;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import org.osgi.service.component.annotations.Component;

/** Wrap providers, intercept methods, and handle one step's exception. */
public final class Wrapping {
    public interface Codec {
        String encode(String text);
    }

    @Retention(RetentionPolicy.RUNTIME)
    public @interface Audited {
        String value();
    }

    @Component
    public static final class Upper implements Codec {
        @Override
        @Audited("shouting")
        public String encode(String text) {
            return text.toUpperCase(Locale.ROOT);
        }
    }

    @Component
    public static final class Brackets implements Decorator<Codec> {
        @Override
        public Codec decorate(Codec codec, Provider provider) {
            return text -> "[" + codec.encode(text) + "]";
        }
    }

    @Component
    @Intercepts(annotatedWith = Audited.class)
    public static final class Audit implements Interceptor<Codec> {
        @Override
        public Object intercept(Invocation call) throws Throwable {
            return call.annotation(Audited.class).orElseThrow().value() + call.arguments() + " = " + call.proceed();
        }
    }

    public record Ping() {}

    @Component
    public static final class Flaky implements EventHandler<Ping> {
        @Override
        public void handle(Ping ping) throws TimeoutException {
            throw new TimeoutException();
        }
    }

    @Component
    @Key("Flaky")
    public static final class Shrug implements ErrorHandler<TimeoutException> {
        @Override
        public boolean handle(TimeoutException error, String step, Object event) {
            return true;
        }
    }

    public static String run(Patchbay bay) {
        bay.select(Events.class).run(events -> events.publish(new Ping()));
        return bay.select(Codec.class).call(codec -> codec.encode("hi"));
    }

    private Wrapping() {}
}
