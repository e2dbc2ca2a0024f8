package dev.patchbay.consumer.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.Flaw;
import dev.patchbay.consumer.plugin.JarCheck;
import dev.patchbay.consumer.plugin.Links;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Shapes;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** For the command {@code check}: what is wrong with a plugin that has been loaded. It creates each of its providers. */
final class Review {
    private static final String COMPONENT = "Lorg/osgi/service/component/annotations/Component;";

    private final PluginJar jar;
    private final BiConsumer<String, Boolean> findings;

    private Review(PluginJar jar, BiConsumer<String, Boolean> findings) {
        this.jar = jar;
        this.findings = findings;
    }

    /**
     * Each jar's findings, with whether they are faults, as against notes. A jar that does not run is started in place of its rival.
     *
     * @param plugins for each jar, the plugin of which it is a version
     */
    static Map<Path, Map<String, Boolean>> ofAll(
            Site site, Map<Offer, String> plugins, Map<Offer, PluginHost.Plugin> running) {
        Map<Path, Map<String, Boolean>> all = new HashMap<>();
        Map<String, PluginHost.Plugin> rivals = new HashMap<>();
        running.forEach((offer, plugin) -> {
            all.put(offer.file, of(site, requireNonNull(offer.jar), () -> plugin));
            rivals.put(plugins.get(offer), plugin);
        });
        plugins.forEach((offer, key) -> {
            PluginJar jar = offer.jar;
            if (jar == null) {
                all.put(offer.file, Map.of(requireNonNull(offer.fault), true));
            } else if (!running.containsKey(offer)) {
                Optional.ofNullable(rivals.remove(key)).ifPresent(PluginHost.Plugin::uninstall);
                all.put(offer.file, of(site, jar, () -> {
                    PluginHost.Plugin plugin = site.host.load(jar, jar.name(), any -> true, null);
                    rivals.put(key, plugin);

                    long limit = site.engine.settings().swapDrainMillis();
                    if (!new Step("patchbay-stage", limit, plugin::start).await(() -> {})) {
                        throw new Refusal("it has not started after " + limit + " ms");
                    }
                    return plugin;
                }));
            }
        });
        return all;
    }

    private interface Start {
        PluginHost.Plugin plugin() throws Refusal;
    }

    private static Map<String, Boolean> of(Site site, PluginJar jar, Start start) {
        Map<String, Boolean> findings = new LinkedHashMap<>();
        Review review = new Review(jar, (text, fault) -> findings.put(jar.advise(text), fault));
        try {
            review.readDeclarations();
            PluginHost.Plugin plugin = start.plugin();
            for (Flaw flaw : Links.of(plugin.classes(), true)) {
                boolean fault = flaw.sure() || flaw.isOfService();
                if (!flaw.isCommonplace()) {
                    review.findings.accept((fault ? "" : "some of its code may not work, since ") + flaw.text(), fault);
                }
            }
            site.engine.source().review(Set.of(plugin.id()));
            review.tryOut(plugin, site.engine.providersOf(plugin.id()));
        } catch (IOException | Refusal e) {
            review.fault(Refusal.of(e).reason());
        }
        return findings;
    }

    private void fault(String text) {
        findings.accept(text, true);
    }

    /** The slips that leave a class out of sight, so that no runtime would ever say a word of it. */
    private void readDeclarations() throws IOException {
        if (jar.isFragment()) {
            if (!jar.header("Service-Component").isEmpty()) {
                fault(
                        "it is a fragment, whose Service-Component header SCR ignores: name its descriptors in its host's header, or make it a bundle");
            }
            return;
        }
        Map<String, String> classes = new TreeMap<>();
        try (ZipFile zip = new ZipFile(jar.copy().toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().endsWith(".class")) {
                    classes.put(
                            entry.getName().replaceFirst("\\.class$", "").replace('/', '.'),
                            new String(JarCheck.read(zip, entry.getName()), ISO_8859_1));
                }
            }
        }
        Set<String> components =
                jar.components().stream().map(Descriptor::implementation).collect(Collectors.toSet());
        boolean registers = classes.values().stream()
                .anyMatch(bytes -> bytes.contains("\u0000\u0008register") || bytes.contains("registerService"));
        classes.forEach((name, bytes) -> {
            if (bytes.contains(COMPONENT) && !components.contains(name)) {
                fault(
                        name
                                + " is a @Component without a descriptor: build the jar with bnd-maven-plugin, and package the manifest that it writes");
            } else if (bytes.contains("Ldev/patchbay/Key;")
                    && bytes.contains("RuntimeVisibleAnnotations")
                    && !registers
                    && !jar.providerClasses().contains(name)) {
                fault(name + " has @Key, but is no provider: add @Component, or list it in META-INF/services");
            }
        });
        String misfit = Shapes.whyItGivesNothing(jar);
        if (misfit != null) {
            fault("it gives no provider: " + misfit);
        } else if (jar.version().isLibrary()
                && classes.values().stream()
                        .noneMatch(bytes -> bytes.contains(COMPONENT) || bytes.contains("Ldev/patchbay/Key;"))) {
            findings.accept(
                    "it declares no provider. Unless it is a library, add @Component to a class, or list one in META-INF/services",
                    false);
        }
    }

    private void tryOut(PluginHost.Plugin plugin, List<ManagedProvider> providers) throws Refusal {
        for (Descriptor component : jar.components()) {
            if (component.services().isEmpty()) {
                lookForAnInterface(component, plugin.classes().loader());
            } else if (!component.attributes().containsKey("factory")
                    && providers.stream()
                            .noneMatch(provider -> provider.description().name().equals(component.name()))) {
                fault(component.name() + " is refused by SCR: see SCR's log");
            }
        }
        for (ManagedProvider provider : providers) {
            while (provider.obstacle() == null
                    && provider.instances().factory() != null
                    && !provider.instances().prove()) {
                Waits.pause(1_000_000);
            }
            Description description = provider.description();
            Obstacle obstacle = provider.obstacle();
            if (obstacle != null && obstacle.rule() != Rule.DISABLED) {
                findings.accept(description.label() + ": " + obstacle.reason(), obstacle.rule() != Rule.UNCONFIGURED);
            }
            if (description.rankingFault() != null) {
                fault(description.label() + ": " + description.rankingFault());
            }
        }
        plugin.heldBack().forEach((component, obstacle) -> {
            if (obstacle.isFault()) {
                fault(component.label() + ": " + obstacle.reason());
            }
        });
    }

    /** DS offers only the interfaces that a class names itself. */
    private void lookForAnInterface(Descriptor component, ClassLoader loader) {
        try {
            Class<?> type = Class.forName(component.implementation(), false, loader);
            for (Class<?> base = type.getSuperclass();
                    base != null && type.getInterfaces().length == 0;
                    base = base.getSuperclass()) {
                for (Class<?> inherited : base.getInterfaces()) {
                    if (!inherited.getName().matches("java\\.(io\\.|lang\\.(AutoCloseable|Cloneable)).*")) {
                        fault(component.name() + " inherits " + inherited.getName()
                                + ", and so offers no service: write @Component(service = " + inherited.getSimpleName()
                                + ".class)");
                        return;
                    }
                }
            }
        } catch (ClassNotFoundException | LinkageError e) {
            // That is among the jar's flaws.
        }
    }
}
