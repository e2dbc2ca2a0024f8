package dev.patchbay.cdi;

import dev.patchbay.ContainerBean;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Point;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.literal.NamedLiteral;
import jakarta.enterprise.inject.spi.Annotated;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Named;
import java.lang.annotation.Annotation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** A container's enabled beans as providers, and CDI's rules for which of them are injected where. */
final class Beans implements Adapter {
    private final Map<jakarta.enterprise.inject.spi.Bean<?>, Optional<Annotated>> beans;
    private final BeanManager manager;
    private final Map<Class<?>, List<CdiBean>> known = new ConcurrentHashMap<>();

    Beans(Map<jakarta.enterprise.inject.spi.Bean<?>, Optional<Annotated>> beans, BeanManager manager) {
        this.beans = beans;
        this.manager = manager;
    }

    @Override
    public List<ContainerBean> apply(Class<?> service) {
        return List.copyOf(of(service));
    }

    private List<CdiBean> of(Class<?> service) {
        return known.computeIfAbsent(service, any -> CdiBean.of(service, beans, manager));
    }

    @Override
    public List<Annotation> qualifiers(List<Annotation> annotations) {
        return annotations.stream()
                .filter(one ->
                        manager.isQualifier(one.annotationType()) && !(one instanceof Any || one instanceof Default))
                .toList();
    }

    /** With no qualifier, the named and the keyed stay, unless an alternative has taken their keys or their name. */
    @Override
    public Map<String, Integer> members(Point point) {
        List<CdiBean> injected = resolve(point, of(point.service()));
        Map<String, Integer> members = new HashMap<>();
        injected.forEach(bean -> members.put(bean.name(), 0));
        if (point.annotations().stream().noneMatch(one -> manager.isQualifier(one.annotationType()))) {
            for (CdiBean bean : of(point.service())) {
                if (bean.isNamedOrKeyed()
                        && bean.gives(point.type())
                        && injected.stream().noneMatch(other -> other.replaces(bean))) {
                    members.put(bean.name(), 0);
                }
            }
        }
        return members;
    }

    @Override
    public Set<String> rivals(Point point, Set<String> among) {
        return resolve(
                        point,
                        of(point.service()).stream()
                                .filter(bean -> among.contains(bean.name()))
                                .toList())
                .stream()
                .map(CdiBean::name)
                .collect(Collectors.toSet());
    }

    /** The container's own methods would answer for the extension's archive, which sees no alternative that a beans.xml selects. */
    private List<CdiBean> resolve(Point point, List<CdiBean> all) {
        List<Annotation> required = point.annotations().stream()
                .filter(one -> manager.isQualifier(one.annotationType()))
                .map(one -> one instanceof Named named && named.value().isEmpty() ? NamedLiteral.of(point.name()) : one)
                .toList();
        List<CdiBean> matching = all.stream()
                .filter(bean -> bean.gives(point.type())
                        && (required.isEmpty()
                                ? bean.has(Default.Literal.INSTANCE)
                                : required.stream().allMatch(bean::has)))
                .toList();
        List<CdiBean> alternatives =
                matching.stream().filter(CdiBean::isAlternative).toList();
        if (alternatives.isEmpty() || alternatives.stream().anyMatch(bean -> bean.priority() == null)) {
            return alternatives.isEmpty() ? matching : alternatives;
        }
        int highest = alternatives.stream().mapToInt(CdiBean::rank).max().orElseThrow();
        return alternatives.stream().filter(bean -> bean.rank() == highest).toList();
    }
}
