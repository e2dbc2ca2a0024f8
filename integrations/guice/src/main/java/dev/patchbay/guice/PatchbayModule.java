package dev.patchbay.guice;

import com.google.inject.AbstractModule;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.spi.Element;
import com.google.inject.spi.Elements;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.consumer.container.Point;
import java.util.List;

/**
 * Gives an injector a {@link Patchbay} whose providers include the injector's bindings, and binds its {@link Plugins} and each {@code Selection<T>}
 * that those bindings need. It goes around the application's modules, since Guice shows a module no other's bindings.
 * Close the {@code Patchbay} when the application ends.
 *
 * @since 1.1
 */
public final class PatchbayModule extends AbstractModule {
    private final Patchbays.Builder builder;
    private final List<Module> modules;

    /** Installs the modules, with a Patchbay that has no plugins folder. */
    public PatchbayModule(Module... modules) {
        this(Patchbays.builder(PatchbayModule.class), modules);
    }

    /** Installs the modules, with a Patchbay that the builder opens when the injector is created. */
    public PatchbayModule(Patchbays.Builder builder, Module... modules) {
        this.builder = builder;
        this.modules = List.of(modules);
    }

    @Override
    protected void configure() {
        List<Element> elements = Elements.getElements(currentStage(), modules);
        Bindings bindings = new Bindings(getProvider(Injector.class));
        bind(Patchbay.class).toProvider(() -> builder.beans(bindings).open()).asEagerSingleton();
        install(Elements.getModule(elements));
        Provider<Patchbay> bay = getProvider(Patchbay.class);
        bind(Plugins.class).toProvider(() -> bay.get().plugins());
        new Needs(elements).selections.forEach((key, where) -> {
            Point point = Needs.point(key);
            if (point.service() == Object.class) {
                addError(
                        "The Selection at %s names no service. Give it a type argument, as in Selection<Greeter>.",
                        where);
            } else {
                bindSelection(key, () -> bindings.select(bay.get(), point));
            }
        });
        // Bound last, so that it follows the application's eager singletons. The first look-up starts the plugins.
        bind(Started.class)
                .toProvider(() -> {
                    try {
                        bay.get().select(TypeResolver.class).providers();
                        bindings.demandNoCycle();
                        return new Started();
                    } catch (IllegalStateException e) {
                        bay.get().close();
                        throw e;
                    }
                })
                .asEagerSingleton();
    }

    @SuppressWarnings("unchecked") // The selection is of the key's own type argument.
    private void bindSelection(Key<?> key, Provider<Selection<?>> selection) {
        bind((Key<Object>) key).toProvider(selection).in(com.google.inject.Scopes.SINGLETON);
    }

    private static final class Started {}
}
