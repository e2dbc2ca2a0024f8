package dev.patchbay.spring;

import dev.patchbay.consumer.container.Adapter;
import java.lang.annotation.Annotation;
import java.lang.annotation.Retention;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.Aware;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/** Which of Spring's annotations count in a plugin, and what to say of the others. */
final class SpringAnnotations {
    private static final Pattern CONTAINERS = Pattern.compile(
            "org\\.springframework\\..*|jakarta\\.((annotation|inject|transaction)\\..*|persistence\\.Persistence(Context|Unit))");
    private static final Pattern TRANSACTIONAL =
            Pattern.compile("(org\\.springframework\\.transaction\\.annotation|jakarta\\.transaction)\\.Transactional");

    /** They describe data, qualify, or speak to tools, and need no bean. */
    private static final Pattern ANYWHERE = Pattern.compile(
            "org\\.springframework\\.(lang|format|data|core\\.annotation\\.AliasFor|stereotype\\.Indexed|aot|boot\\.(convert|context\\.properties)|web\\.bind\\.annotation\\.ResponseStatus)\\b.*"
                    + "|.*\\.(Qualifier|Named|Nullable|Nonnull|Generated)");

    private static final Pattern ON_A_PROVIDER = Pattern.compile(
            "org\\.springframework\\.(beans\\.factory\\.annotation\\.(Autowired|Value)|stereotype\\.(Component|Service))"
                    + "|jakarta\\.(annotation\\.(PostConstruct|PreDestroy|Resource)|inject\\.(Inject|Singleton)|persistence\\..*)");

    private static final Pattern STEREOTYPE = Pattern.compile(
            "org\\.springframework\\.(stereotype\\.\\w+|.*\\.RestController|.*\\.(Auto)?Configuration)");

    private static final List<Class<?>> CALLBACKS = List.of(
            ApplicationListener.class,
            Lifecycle.class,
            SmartInitializingSingleton.class,
            Ordered.class,
            BeanPostProcessor.class,
            ApplicationRunner.class,
            CommandLineRunner.class);

    private static final Map<String, String> ADVICE = Map.of(
            "@Transactional", "The application has no transaction management.",
            "@Profile", "Use dev.patchbay.Profile.",
            "@Order", "Use dev.patchbay.Ranking.",
            "@Priority", "Use dev.patchbay.Ranking.",
            "@Primary", "Use dev.patchbay.Ranking.",
            "Ordered", "Use dev.patchbay.Ranking.",
            "Lifecycle", "Use @PostConstruct and @PreDestroy.");

    private SpringAnnotations() {}

    /** Whether a class has anything of Spring's. One that has not is left alone. */
    static boolean concern(Class<?> type) {
        try {
            return !namesOn(type).isEmpty()
                    || Stream.of(Aware.class, InitializingBean.class, DisposableBean.class)
                            .anyMatch(own -> own.isAssignableFrom(type));
        } catch (LinkageError optionalClassIsAbsent) {
            // Spring could not look into it either.
            return false;
        }
    }

    static boolean isInjected(Constructor<?> constructor) {
        MergedAnnotations annotations = MergedAnnotations.from(constructor);
        return annotations.isPresent(Autowired.class) || annotations.isPresent("jakarta.inject.Inject");
    }

    /** Those on a class, its supertypes and their members, with what an annotation of somebody else's is composed of. */
    private static Set<String> namesOn(Class<?> type) {
        Set<String> names = new TreeSet<>();
        for (Class<?> owner : withSupertypes(type, new LinkedHashSet<>())) {
            List<AnnotatedElement> elements = new ArrayList<>(List.of(owner.getDeclaredFields()));
            for (Executable[] members :
                    List.<Executable[]>of(owner.getDeclaredMethods(), owner.getDeclaredConstructors())) {
                for (Executable member : members) {
                    elements.add(member);
                    elements.addAll(List.of(member.getParameters()));
                }
            }
            elements.add(owner);
            Set<Class<?>> seen = new HashSet<>();
            elements.forEach(element -> addNames(element, names, seen));
        }
        return names;
    }

    private static Set<Class<?>> withSupertypes(@Nullable Class<?> type, Set<Class<?>> found) {
        if (type != null && !type.getName().matches("(java|org\\.springframework)\\..*") && found.add(type)) {
            withSupertypes(type.getSuperclass(), found);
            Stream.of(type.getInterfaces()).forEach(next -> withSupertypes(next, found));
        }
        return found;
    }

    private static void addNames(AnnotatedElement element, Set<String> names, Set<Class<?>> seen) {
        for (Annotation annotation : element.getDeclaredAnnotations()) {
            Class<?> type = annotation.annotationType();
            // On a member, it makes what is injected lazy.
            boolean lazyInjection = annotation instanceof Lazy && !(element instanceof Class);
            if (CONTAINERS.matcher(type.getName()).matches()) {
                names.add(lazyInjection ? Autowired.class.getName() : type.getName());
            } else if (seen.add(type)) {
                addNames(type, names, seen);
            }
        }
    }

    /** @param inItsFile the names in the class file, which has those too whose classes the application lacks */
    static Optional<String> unusedOn(Class<?> provider, Set<String> inItsFile, ApplicationContext application) {
        Set<String> unused = namesOn(provider);
        unused.removeIf(name -> ON_A_PROVIDER.matcher(name).matches()
                || (TRANSACTIONAL.matcher(name).matches() && Transactions.areOn(application)));
        inItsFile.stream()
                .filter(name ->
                        CONTAINERS.matcher(name).matches() && !ClassUtils.isPresent(name, provider.getClassLoader()))
                .forEach(unused::add);
        unused.removeIf(name -> ANYWHERE.matcher(name).matches() || isForProperties(name, inItsFile));
        List<String> named = Stream.concat(
                        unused.stream().map(name -> "@" + ClassUtils.getShortName(name)),
                        CALLBACKS.stream()
                                .filter(type -> type.isAssignableFrom(provider))
                                .map(Class::getSimpleName))
                .toList();
        List<String> advice = named.stream()
                .map(name -> ADVICE.getOrDefault(
                        name, "Move that part into a bean of the application, and call it from here."))
                .distinct()
                .toList();
        return named.isEmpty()
                ? Optional.empty()
                : Optional.of("Spring does nothing for " + String.join(", ", named) + " on " + provider.getName()
                        + " or its supertypes, since that is a provider and no bean. " + String.join(" ", advice));
    }

    private static boolean isForProperties(String name, Set<String> others) {
        return others.contains(ConfigurationProperties.class.getName())
                && (name.endsWith(".Validated") || name.endsWith(".PostConstruct"));
    }

    static List<String> review(Adapter.Contents plugin, ApplicationContext application) {
        List<String> warnings = new ArrayList<>();
        Set<String> providers = new HashSet<>();
        for (String name : plugin.providers().keySet()) {
            try {
                Class<?> type = Class.forName(name, false, plugin.loader());
                withSupertypes(type, new HashSet<>()).forEach(part -> providers.add(part.getName()));
                unusedOn(type, plugin.annotations().getOrDefault(name, Set.of()), application)
                        .ifPresent(warning -> warnings.add(plugin.file() + ": " + warning));
            } catch (ClassNotFoundException | LinkageError broken) {
                // The proof tells of it.
            }
        }
        Set<String> unused = new TreeSet<>();
        Set<String> classes = new TreeSet<>();
        plugin.annotations().forEach((name, annotations) -> {
            for (String annotation : providers.contains(name)
                            || !isOwnCode(name, annotations, plugin.loader().getParent())
                    ? Set.<String>of()
                    : annotations) {
                if (CONTAINERS.matcher(annotation).matches()
                        && !ANYWHERE.matcher(annotation).matches()
                        && !isForProperties(annotation, annotations)) {
                    unused.add(annotation);
                    classes.add(name);
                }
            }
        });
        if (!unused.isEmpty()) {
            warnings.add(plugin.file() + ": Spring does nothing for " + list(unused) + " on "
                    + classes.iterator().next()
                    + (classes.size() > 1 ? " and " + (classes.size() - 1) + " more of its classes" : "")
                    + ", since no plugin is scanned for beans. "
                    + (unused.stream().anyMatch(STEREOTYPE.asMatchPredicate())
                            ? "To make a class a provider, give it org.osgi.service.component.annotations.Component and build it with bnd, or list it in META-INF/services/INTERFACE."
                            : "Those count only on a provider's class."));
        }
        return warnings;
    }

    /** Not an annotation's own declaration, nor a copy of one of the application's classes. */
    private static boolean isOwnCode(String name, Set<String> annotations, ClassLoader application) {
        return !annotations.isEmpty()
                && !annotations.contains(Retention.class.getName())
                && application.getResource(name.replace('.', '/') + ".class") == null;
    }

    private static String list(Set<String> annotations) {
        return annotations.stream()
                .map(name -> "@" + ClassUtils.getShortName(name))
                .collect(Collectors.joining(", "));
    }
}
