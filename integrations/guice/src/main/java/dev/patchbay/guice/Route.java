package dev.patchbay.guice;

import com.google.inject.Binding;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Scope;
import com.google.inject.Scopes;
import com.google.inject.multibindings.MapBinderBinding;
import com.google.inject.multibindings.MultibinderBinding;
import com.google.inject.multibindings.MultibindingsTargetVisitor;
import com.google.inject.multibindings.OptionalBinderBinding;
import com.google.inject.name.Named;
import com.google.inject.spi.ConstructorBinding;
import com.google.inject.spi.DefaultBindingScopingVisitor;
import com.google.inject.spi.DefaultBindingTargetVisitor;
import com.google.inject.spi.ExposedBinding;
import com.google.inject.spi.InstanceBinding;
import com.google.inject.spi.LinkedKeyBinding;
import com.google.inject.spi.ProviderInstanceBinding;
import com.google.inject.spi.ProvidesMethodBinding;
import dev.patchbay.consumer.container.Generics;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One binding, and the links from it to what makes its instances.
 *
 * @param home the injector of the last link, which is a private one behind an exposed binding
 * @param qualifier a key of Object with the binding's annotation, or with that of its set or map
 * @param place where it is in its set or map, from 1; or 0
 */
record Route(
        List<Binding<?>> links,
        Injector home,
        Key<?> qualifier,
        int place,
        @Nullable String mapKey) {
    private record Element(
            Key<?> collection, int place, @Nullable String mapKey) {}

    static List<Route> allTo(Class<?> service, Injector injector) {
        List<Binding<?>> bindings = new ArrayList<>();
        Map<Key<?>, Element> elements = new HashMap<>();
        for (Injector level = injector; level != null; level = level.getParent()) {
            for (Binding<?> binding : level.getBindings().values()) {
                binding.acceptTargetVisitor(new Elements(elements));
                if (binding.getKey().getTypeLiteral().getRawType() == service && !isPartOfOptional(binding)) {
                    bindings.add(binding);
                }
            }
        }
        return bindings.stream()
                .map(binding -> follow(
                        binding,
                        injector,
                        elements.getOrDefault(binding.getKey(), new Element(binding.getKey(), 0, null))))
                .toList();
    }

    /** An OptionalBinder binds the winner of its two parts under the plain key. */
    private static boolean isPartOfOptional(Binding<?> binding) {
        Class<?> mark = binding.getKey().getAnnotationType();
        return mark != null && mark.getName().contains("OptionalBinder$");
    }

    private static Route follow(Binding<?> first, Injector injector, Element element) {
        List<Binding<?>> links = new ArrayList<>(List.of(first));
        Injector home = injector;
        for (Binding<?> last = first;
                last instanceof LinkedKeyBinding || last instanceof ExposedBinding;
                links.add(last)) {
            home = last instanceof ExposedBinding<?> exposed
                    ? exposed.getPrivateElements().getInjector()
                    : home;
            last = last instanceof LinkedKeyBinding<?> link
                    ? home.getBinding(link.getLinkedKey())
                    : home.getBinding(last.getKey());
        }
        return new Route(links, home, element.collection.ofType(Object.class), element.place, element.mapKey);
    }

    Binding<?> binding() {
        return links.get(0);
    }

    Binding<?> target() {
        return links.get(links.size() - 1);
    }

    /** Equal for routes to one instance: a link that has a scope has an instance of its own. */
    Object identity() {
        return List.of(
                home,
                links.stream()
                        .filter(link -> scopeOf(link) != null)
                        .findFirst()
                        .orElse(target())
                        .getKey());
    }

    /** An unscoped element of the plain set is the plain binding of its class over again, and each must not call both. */
    boolean repeats(Route plain) {
        Key<?> none = Key.get(Object.class);
        return place > 0
                && mapKey == null
                && isQualifiedBy(none)
                && scopeOf(binding()) == null
                && plain.place == 0
                && plain.isQualifiedBy(none)
                && target().getKey().equals(plain.target().getKey());
    }

    boolean gives(Type wanted) {
        return Generics.isAssignable(wanted, binding().getKey().getTypeLiteral().getType());
    }

    boolean isQualifiedBy(Key<?> wanted) {
        return qualifier.equals(wanted);
    }

    boolean isNamedOrKeyed() {
        return qualifier.getAnnotation() instanceof Named || mapKey != null;
    }

    @Nullable
    String ownName() {
        return binding().getKey().getAnnotation() instanceof Named named ? named.value() : null;
    }

    String defaultName() {
        Method method = method();
        return method == null ? implementation().getName() : method.getName();
    }

    @Nullable
    Method method() {
        return target() instanceof ProviderInstanceBinding<?> provided
                        && provided.getUserSuppliedProvider() instanceof ProvidesMethodBinding<?> provides
                ? provides.getMethod()
                : null;
    }

    Class<?> implementation() {
        return target() instanceof InstanceBinding<?> instance
                ? instance.getInstance().getClass()
                : target() instanceof ConstructorBinding<?> constructed
                        ? constructed.getConstructor().getDeclaringType().getRawType()
                        : target().getKey().getTypeLiteral().getRawType();
    }

    @Nullable
    String shortScope() {
        return Scopes.isSingleton(binding())
                ? null
                : links.stream()
                        .map(Route::scopeOf)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
    }

    private static @Nullable String scopeOf(Binding<?> link) {
        String scope = link.acceptScopingVisitor(new DefaultBindingScopingVisitor<String>() {
            @Override
            protected String visitOther() {
                return "";
            }

            @Override
            public String visitEagerSingleton() {
                return "singleton";
            }

            @Override
            public String visitScope(Scope own) {
                return own.equals(Scopes.NO_SCOPE) ? "" : own.toString();
            }
        });
        return scope.isEmpty() ? null : scope;
    }

    /** Notes the elements of sets and maps. */
    private static final class Elements extends DefaultBindingTargetVisitor<Object, Boolean>
            implements MultibindingsTargetVisitor<Object, Boolean> {
        private final Map<Key<?>, Element> found;

        Elements(Map<Key<?>, Element> found) {
            this.found = found;
        }

        @Override
        public Boolean visit(MapBinderBinding<?> map) {
            int place = 0;
            for (Map.Entry<?, Binding<?>> entry : map.getEntries()) {
                String key = entry.getKey() instanceof Enum<?> constant
                        ? constant.name()
                        : entry.getKey().toString();
                found.put(entry.getValue().getKey(), new Element(map.getMapKey(), ++place, key));
            }
            return true;
        }

        @Override
        public Boolean visit(MultibinderBinding<?> set) {
            int place = 0;
            for (Binding<?> element : set.getElements()) {
                found.put(element.getKey(), new Element(set.getSetKey(), ++place, null));
            }
            return true;
        }

        @Override
        public Boolean visit(OptionalBinderBinding<?> optional) {
            return false;
        }
    }
}
