package dev.patchbay.guice;

import com.google.inject.Binding;
import com.google.inject.ConfigurationException;
import com.google.inject.ImplementedBy;
import com.google.inject.Key;
import com.google.inject.ProvidedBy;
import com.google.inject.Provider;
import com.google.inject.spi.ConstructorBinding;
import com.google.inject.spi.Element;
import com.google.inject.spi.InjectionPoint;
import com.google.inject.spi.InjectionRequest;
import com.google.inject.spi.InstanceBinding;
import com.google.inject.spi.LinkedKeyBinding;
import com.google.inject.spi.PrivateElements;
import com.google.inject.spi.ProviderInstanceBinding;
import com.google.inject.spi.ProviderKeyBinding;
import com.google.inject.spi.ProviderLookup;
import com.google.inject.spi.ProvidesMethodBinding;
import com.google.inject.spi.StaticInjectionRequest;
import com.google.inject.spi.UntargettedBinding;
import dev.patchbay.Selection;
import dev.patchbay.consumer.container.Point;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the selections that some modules' bindings need, also through classes that Guice binds just in time. */
final class Needs {
    /** With the first place that asks for each. */
    final Map<Key<?>, Object> selections = new LinkedHashMap<>();

    private final Set<Key<?>> seen = new HashSet<>();

    Needs(List<Element> elements) {
        List<Element> all = flat(elements).toList();
        for (Element element : all) {
            if (element instanceof Binding<?> binding && !(binding instanceof UntargettedBinding)) {
                seen.add(binding.getKey());
            }
        }
        all.forEach(this::visit);
    }

    private static Stream<Element> flat(List<Element> elements) {
        return elements.stream()
                .flatMap(element ->
                        element instanceof PrivateElements inner ? flat(inner.getElements()) : Stream.of(element));
    }

    /** Guice keeps an instance of a marker annotation too, if the key comes from an injection point. */
    static Point point(Key<?> selection) {
        Type type = selection.getTypeLiteral().getType() instanceof ParameterizedType generic
                ? generic.getActualTypeArguments()[0]
                : Object.class;
        return new Point(type, selection.getAnnotation() == null ? List.of() : List.of(selection.getAnnotation()), "");
    }

    private static Key<?> argument(Key<?> key) {
        return key.ofType(
                key.getTypeLiteral().getType() instanceof ParameterizedType generic
                        ? generic.getActualTypeArguments()[0]
                        : Object.class);
    }

    private void visit(Element element) {
        Object where = element.getSource();
        if (element instanceof LinkedKeyBinding<?> linked) {
            need(linked.getLinkedKey(), where);
        } else if (element instanceof ProviderKeyBinding<?> provided) {
            need(provided.getProviderKey(), where);
        } else if (element instanceof UntargettedBinding<?> plain) {
            need(plain.getKey(), where);
        } else if (element instanceof ProviderLookup<?> lookup) {
            need(lookup.getKey(), where);
        } else if (element instanceof ConstructorBinding<?> constructed) {
            needAll(Set.of(constructed.getConstructor()));
            needAll(constructed.getInjectableMembers());
        } else if (element instanceof InstanceBinding<?> instance) {
            needAll(instance.getInjectionPoints());
        } else if (element instanceof ProviderInstanceBinding<?> provider) {
            needAll(provider.getInjectionPoints());
            if (provider.getUserSuppliedProvider() instanceof ProvidesMethodBinding<?> method) {
                method.getDependencies().forEach(dependency -> need(dependency.getKey(), where));
            }
        } else if (element instanceof InjectionRequest<?> request) {
            needAll(request.getInjectionPoints());
        } else if (element instanceof StaticInjectionRequest request) {
            needAll(request.getInjectionPoints());
        }
    }

    private void needAll(Set<InjectionPoint> points) {
        for (InjectionPoint point : points) {
            point.getDependencies().forEach(dependency -> need(dependency.getKey(), point));
        }
    }

    private void need(Key<?> key, Object where) {
        if (!seen.add(key)) {
            return;
        }
        Class<?> raw = key.getTypeLiteral().getRawType();
        if (raw == Selection.class) {
            selections.put(key, where);
        } else if (raw == Provider.class || raw == jakarta.inject.Provider.class) {
            need(argument(key), where);
        } else if (raw.isAnnotationPresent(ImplementedBy.class)) {
            need(Key.get(raw.getAnnotation(ImplementedBy.class).value()), where);
        } else if (raw.isAnnotationPresent(ProvidedBy.class)) {
            need(Key.get(raw.getAnnotation(ProvidedBy.class).value()), where);
        } else {
            try {
                needAll(Set.of(InjectionPoint.forConstructorOf(key.getTypeLiteral())));
                needAll(InjectionPoint.forInstanceMethodsAndFields(key.getTypeLiteral()));
            } catch (ConfigurationException notInjectable) {
                // Guice reports it, unless something else binds it.
            }
        }
    }
}
