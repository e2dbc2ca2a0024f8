package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.Provider;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import java.io.IOException;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.annotations.Component;

/** Decorators and interceptors. */
class WrapperSpec extends Spec {
    public interface Codec {
        String encode(String text) throws IOException;

        default String name() {
            return "codec";
        }
    }

    public interface Guarded {}

    @Component
    public static class Secret implements Guarded {}

    @Component
    public static class BrokenGuard implements Decorator<Guarded> {
        public BrokenGuard() {
            throw new IllegalStateException("no policy");
        }

        @Override
        public Guarded decorate(Guarded delegate, Provider provider) {
            return delegate;
        }
    }

    private final Codec bare = text -> text;
    private final Selection<Codec> codecs = bay.select(Codec.class);

    private Registration decorator(String mark, int rank) {
        Decorator<Codec> decorator = (codec, provider) -> text -> mark + codec.encode(text);
        return add(Decorator.class, mark, decorator, "patchbay.handles", Codec.class, "service.ranking", rank);
    }

    private Registration interceptor(Interceptor<Codec> interceptor, String method) {
        return add(
                Interceptor.class,
                "around",
                interceptor,
                "patchbay.handles",
                Codec.class,
                "patchbay.intercepts.named",
                method);
    }

    @Test
    void theyAreOrderedListedAndHotPluggable() throws IOException {
        add(Codec.class, "bare", bare);
        Codec proxy = codecs.proxy();
        Registration inner = decorator("b", 1);
        decorator("a", 2);
        interceptor(
                call -> {
                    call.arguments().set(0, "changed");
                    return "<" + call.proceed() + ">";
                },
                "encode");
        assertEquals("<abchanged> codec", proxy.encode("x") + " " + proxy.name());
        assertText("""
                Codec: bare wins.
                  first   bare [registered]: the only match
                  wraps   around [registered]: interceptor
                  wraps   a [registered]: decorator
                  wraps   b [registered]: decorator
                """, codecs.explain());
        inner.close();
        assertEquals(Optional.of("<achanged>"), codecs.first(codec -> Optional.of(codec.encode("x"))));
    }

    @Test
    void whereNoneAppliesTheCallerGetsTheBareInstance() {
        add(Codec.class, "bare", bare);
        interceptor(Interceptor.Invocation::proceed, "decode");
        assertSame(bare, codecs.call(codec -> codec));
    }

    @Test
    void aCheckedExceptionPassesThroughAnInterceptor() {
        add(Codec.class, "failing", text -> {
            throw new IOException(text);
        });
        interceptor(Interceptor.Invocation::proceed, "encode");
        assertFails(IOException.class, "bad", () -> codecs.call(codec -> codec.encode("bad")));
    }

    @Test
    void aBrokenDecoratorFailsTheCall() {
        assertFails(
                ProviderFailureException.class,
                "BrokenGuard [suite 1.0.0], which wraps Secret, is broken: java.lang.IllegalStateException: no policy. Mend it, or name it in the setting disabled.",
                () -> bay.select(Guarded.class).lease());
    }
}
