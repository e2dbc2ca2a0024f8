package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.api.Work;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;

/** Each component runs under SCR and on a plain JVM, from one jar. It behaves the same, or is unavailable with a reason. */
class ParitySpec extends Swaps {
    private static final String CASES = "dev.patchbay.fixture.parity.Cases$";
    private static final String UNAVAILABLE = "unavailable: ";

    /** The class, and the descriptor's parts, in which {@code ref} opens a reference to a Dep. A star marks one that only SCR runs. */
    private static final String TABLE = """
            Fields | ref field='one'/>
            Fields | ref field='one' target='(kind=tie)'/>
            Fields | ref field='one' target='(kind=profiled)'/>
            Fields | ref field='one' target='(KIND=array)'/>
            Fields | ref field='one' target='(names=b)'/>
            Fields | ref field='one' target='(service.ranking&gt;=3)'/>
            Fields | ref field='one' target='(service.scope=prototype)'/>
            Fields | ref field='one' target='(&amp;(kind=array)(service.id=*))'/>
            Fields | ref field='one' target='(kind=none)'/>
            Fields | ref field='one' target='(kind=none)' cardinality='0..1'/>
            Fields | ref field='one' target='(kind'/>
            Fields | ref field='one' target='(kind=none)'/> | dep.target=(kind=array)
            Fields | ref field='one' target='(kind=broken)'/>
            Fields | ref field='one' target='(kind=broken)' cardinality='0..1'/>
            Fields | ref field='one' target='(kind=scoped)'/>
            Fields | ref field='one' target='(kind=scoped)' scope='prototype'/>
            Fields | ref field='one' target='(kind=scoped)' scope='prototype_required'/>
            Fields | ref field='one' target='(kind=ranked)' scope='prototype_required'/>
            Fields | ref field='one' target='(service.scope=prototype)'/> | again field='other' target='(service.scope=prototype)'/>
            Fields | ref field='one' target='(service.scope=prototype)' scope='prototype'/> | again field='other' target='(service.scope=prototype)' scope='prototype'/>
            Fields | ref field='one' target='(kind=array)'/> | again field='other' target='(kind=array)'/>
            Fields | ref field='any' target='(kind=array)'/>
            Fields | <reference name='a' field='any' interface='org.osgi.service.component.AnyService' target='(kind=array)'/>
            Fields | ref field='changing' policy='dynamic' target='(kind=ranked)'/>
            *Fields | ref field='other' policy='dynamic' target='(kind=ranked)'/>
            *Fields | ref field='shared' target='(kind=ranked)'/>
            *Fields | ref field='absent' target='(kind=ranked)'/>
            *Fields | ref field='set' cardinality='0..n' target='(kind=ranked)'/>
            *Fields | ref field='updated' cardinality='0..n' target='(kind=ranked)'/>
            Fields | ref field='maybe' cardinality='0..1' target='(kind=ranked)'/>
            Fields | ref field='maybe' cardinality='0..1' target='(kind=none)'/>
            Fields | ref field='many' cardinality='0..n' target='(kind=ranked)'/>
            Fields | ref field='many' cardinality='0..n' target='(kind=tie)'/>
            Fields | ref field='many' cardinality='0..n' target='(kind=none)'/>
            Fields | ref field='many' cardinality='1..n' target='(kind=none)'/>
            Fields | ref field='many' cardinality='0..n' target='(kind=ranked)'/> | dep.cardinality.minimum=3
            Fields | ref field='many' cardinality='0..n' target='(kind=ranked)'/> | dep.cardinality.minimum=4
            Fields | ref field='one' cardinality='0..1' target='(kind=none)'/> | dep.cardinality.minimum=1
            Fields | ref field='many' cardinality='1..n' target='(kind=none)'/> | dep.cardinality.minimum=0
            Fields | ref field='many' cardinality='0..n' target='(kind=ranked)'/> | dep.cardinality.minimum=many
            Fields | ref field='replaced' cardinality='0..n' policy='dynamic' target='(kind=ranked)'/>
            Fields | ref field='updated' cardinality='0..n' policy='dynamic' field-option='update' target='(kind=ranked)'/>
            Fields | ref field='tuple' target='(kind=array)'/>
            Fields | ref field='properties' target='(kind=array)'/>
            Fields | <reference name='log' field='log' interface='org.osgi.service.log.LoggerFactory'/>
            Fields | osgi.ds.satisfying.condition.target=(osgi.condition.id=ready)
            Fields | osgi.ds.satisfying.condition.target=(osgi.condition.id=true)
            Fields | port=1 | Port=2
            Fields | enabled='false'
            Fields | configuration-policy='require'
            ByConstructor | init='1' | ref parameter='0' cardinality='0..n' target='(kind=ranked)'/>
            ByConstructor | init='1' | ref parameter='0' cardinality='0..n' target='(kind=tie)'/>
            ByConstructor
            Methods | ref bind='add' cardinality='0..n' target='(kind=ranked)'/>
            Methods | ref bind='add' cardinality='0..n' target='(kind=tie)'/>
            Methods | ref bind='add' cardinality='0..n' policy='dynamic' target='(kind=ranked)'/>
            Methods | ref bind='add' target='(kind=tie)'/> | again bind='add' target='(kind=array)'/>
            Methods | ref bind='overloaded' target='(kind=array)'/>
            Methods | ref bind='loose' target='(kind=array)'/>
            Methods | ref bind='throwing' target='(kind=array)'/>
            Methods | ref bind='properties' target='(kind=array)'/>
            Methods | ref bind='sort' cardinality='0..n' target='(kind=ranked)'/>
            Methods | ref bind='sort' cardinality='0..n' target='(kind=tie)'/>
            Methods | ref bind='inherited' target='(kind=array)'/>
            *Methods | ref bind='hidden' target='(kind=array)'/>
            *Methods | ref bind='absent' target='(kind=array)'/>
            *Methods | ref bind='byReference' target='(kind=array)'/>
            Methods | <reference name='log' bind='log' interface='org.osgi.service.log.LoggerFactory'/>
            Activating
            WithContext | v=1 | ref target='(kind=ranked)'/>
            WithContext | ref cardinality='0..n' target='(kind=ranked)'/>
            WithContext | ref cardinality='0..1' target='(kind=none)'/>
            WithContext | http://www.osgi.org/xmlns/scr/v1.0.0
            *WithContext | activate='bundle'
            Activating | http://felix.apache.org/xmlns/scr/v1.1.0-felix
            Activating | http://felix.apache.org/xmlns/scr/v1.2.0-felix
            Methods | ref bind='inherited' target='(kind=tie)'/> | dep.target=(kind=array) | http://www.osgi.org/xmlns/scr/v1.0.0
            Methods | ref bind='inherited' target='(kind=tie)'/> | dep.target=(kind=array) | http://www.osgi.org/xmlns/scr/v1.1.0
            Methods | ref bind='inherited' target='(kind=tie)'/> | dep.target=(kind=array) | http://www.osgi.org/xmlns/scr/v1.2.0
            Methods | ref bind='inherited' target='(kind=tie)'/> | dep.target=(kind=array) | http://www.osgi.org/xmlns/scr/v1.3.0
            Methods | ref bind='inherited' target='(kind=tie)'/> | dep.target=(kind=array) | http://www.osgi.org/xmlns/scr/v1.4.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.0.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.1.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.2.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.3.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.4.0
            Methods | dep.target=(kind=array) | ref bind='inherited' target='(kind=tie)'/> | http://www.osgi.org/xmlns/scr/v1.5.0
            Activating | activate='typed'
            Activating | activate='absent'
            Activating | <properties entry='v.properties'/>
            Activating | <properties entry='/v.properties'/>
            Activating | <properties entry='v.properties'/> | v=later
            Activating | v=earlier | <properties entry='v.properties'/>
            Coercing
            Coercing | v=7
            Coercing | v=true
            Coercing | v=300
            Coercing | v=2.5
            Coercing | v=SECONDS
            Coercing | v=
            Coercing | <property name='v' type='Integer' value='300'/>
            Coercing | <property name='v' type='Integer' value='0'/>
            Coercing | <property name='v' type='Double' value='2.5'/>
            Coercing | <property name='v' type='Boolean' value='true'/>
            Coercing | <property name='v' type='Character' value='65'/>
            Coercing | <property name='v' type='Long'>4&#10;5</property>
            Coercing | <property name='v'>1&#10;x</property>
            """;

    private static Jar jar(List<String> rows) {
        String dep = CASES + "Dep";
        Jar jar = Jar.bundle("parity", 1)
                .fixture("parity")
                .imports("org.osgi.framework,org.osgi.service.log,org.osgi.service.component")
                .entry("v.properties", "v=\u00fc".getBytes(ISO_8859_1));
        for (String named : List.of(
                "low|kind=ranked|service.ranking=1",
                "high|kind=ranked|service.ranking=3",
                "middle|kind=ranked|service.ranking=2",
                "zeta|kind=tie",
                "alpha|kind=tie",
                "bare|kind=profiled",
                "tested|kind=profiled|patchbay.profile=test",
                "array|kind=array|.secret=1|<property name='names'>a&#10;b</property>",
                "broken|kind=broken|fails=yes",
                "single|kind=scoped|service.ranking=-1",
                "fresh|kind=scoped|service.ranking=-2|<service scope='prototype'><provide interface='" + dep
                        + "'/></service>")) {
            jar.component(
                    named.split("\\|", 2)[0],
                    CASES + "Named",
                    dep,
                    ("init='1'|" + named.split("\\|", 2)[1]).split("\\|"));
        }
        for (int i = 0; i < rows.size(); i++) {
            String[] parts = rows.get(i)
                    .replace("| ref ", "| <reference name='dep' interface='" + dep + "' ")
                    .replace("| again ", "| <reference name='again' interface='" + dep + "' ")
                    .split(" \\| ");
            jar.component(
                    "case" + i,
                    CASES + parts[0].replace("*", ""),
                    Supplier.class.getName(),
                    Arrays.copyOfRange(parts, 1, parts.length));
        }
        return jar;
    }

    private static String outcome(Patchbay from, int row) {
        Selection<Supplier<Object>> one =
                from.<Supplier<Object>>select(Supplier.class).named("case" + row);
        return one.first(supplier -> Optional.of(supplier.get().toString()))
                .orElseGet(() -> UNAVAILABLE
                        + one.explain().verdicts().stream()
                                .filter(verdict -> verdict.provider().name().equals("case" + row))
                                .findFirst()
                                .orElseThrow()
                                .reason());
    }

    @Test
    void everyComponentBehavesTheSameOrIsUnavailableWithAReason() throws Exception {
        List<String> rows = TABLE.lines().toList();
        Jar jar = jar(rows);
        Files.write(folder.resolve("parity.jar"), jar.bytes());
        bundles.start(jar);
        List<String> differences = new ArrayList<>();
        try (Patchbay plain =
                Patchbays.builder(ParitySpec.class).plugins(folder).open()) {
            for (int row = 0; row < rows.size(); row++) {
                String underScr = outcome(bay, row);
                String without = outcome(plain, row);
                boolean unavailable =
                        underScr.startsWith(UNAVAILABLE) || rows.get(row).startsWith("*");
                if (unavailable ? !without.startsWith(UNAVAILABLE) : !without.equals(underScr)) {
                    differences.add(rows.get(row) + "\n  SCR: " + underScr + "\n  plain: " + without);
                }
            }
            int broken = rows.indexOf("Fields | ref field='one' target='(kind=broken)'/>");
            for (Patchbay either : List.of(bay, plain)) {
                assertText(
                        UNAVAILABLE
                                + "broken: its reference \"dep\" needs a provider of Dep, and broken is broken: java.lang.IllegalStateException: no disk",
                        outcome(either, broken));
            }
        }
        assertEquals("", String.join("\n", differences));
    }

    @Test
    void dynamicReferencesFollowTheSameArrivalsAndDepartures() throws Exception {
        List<String> rows = new ArrayList<>();
        for (String cardinality : List.of("0..1", "1..1", "0..n", "1..n")) {
            boolean many = cardinality.endsWith("n");
            for (String option : List.of("reluctant", "greedy")) {
                String reference =
                        " | ref policy='dynamic' policy-option='%s' cardinality='%s' target='(kind=passing)' "
                                .formatted(option, cardinality);
                rows.add("Registry" + reference + "bind='add' unbind='remove'/>");
                rows.add("WithContext" + reference + "/>");
                rows.add("Fields" + reference + (many ? "field='replaced'/>" : "field='changing'/>"));
                rows.add("Fields" + reference
                        + (many ? "field='updated' field-option='update'/>" : "field='changing'/> | immediate='true'"));
            }
        }
        rows.add(
                "Registry | ref policy='dynamic' cardinality='0..n' target='(kind=member)' bind='add'/> | immediate='true' | role=registry");
        Jar jar = jar(rows)
                .header("Export-Package", "dev.patchbay.fixture.parity")
                .component(
                        "member",
                        CASES + "Member",
                        CASES + "Dep",
                        "kind=member",
                        "<reference name='registry' field='registry' interface='java.util.function.Supplier' target='(role=registry)'/>");
        Files.write(folder.resolve("parity.jar"), jar.bytes());
        bundles.start(jar);
        await(() -> outcome(bay, rows.size() - 1).contains("member"));
        Random random = new Random(24);
        List<Integer> ranks =
                IntStream.range(0, 30).map(any -> random.nextInt(4)).boxed().toList();
        try (Patchbay plain =
                Patchbays.builder(ParitySpec.class).plugins(folder).open()) {
            assertIterableEquals(
                    story(bay, rows, ranks).lines().toList(),
                    story(plain, rows, ranks).lines().toList());
        }
    }

    /** Registers and withdraws providers, and gives what each component says after each change. */
    @SuppressWarnings("unchecked")
    private static String story(Patchbay in, List<String> rows, List<Integer> ranks) throws Exception {
        ClassLoader loader = in.<Supplier<Object>>select(Supplier.class)
                .named("case0")
                .call(one -> one.getClass().getClassLoader());
        Random random = new Random(24);
        List<Registration> there = new ArrayList<>();
        StringBuilder story = new StringBuilder();
        for (int step = 0; step < ranks.size(); step++) {
            if (random.nextInt(4) < there.size()) {
                there.remove(random.nextInt(there.size())).close();
            } else {
                Object dep = loader.loadClass(CASES + "Named")
                        .getConstructor(Map.class)
                        .newInstance(Map.of("component.name", "p" + step));
                there.add(in.register(
                        (Class<Object>) loader.loadClass(CASES + "Dep"),
                        dep,
                        Map.of("kind", "passing", "service.ranking", ranks.get(step))));
            }
            for (int row = 0; row < rows.size(); row++) {
                story.append("%d %s: %s%n"
                        .formatted(
                                step, rows.get(row), outcome(in, row).replaceFirst(UNAVAILABLE + ".*", UNAVAILABLE)));
            }
        }
        there.forEach(Registration::close);
        return story.toString();
    }

    @Test
    void theInstancesOfAComponentFactoryAreEachAProvider() throws Exception {
        Bundle bundle =
                bundles.start(Jar.bundle("x", 1).puppet("made", Work.class, "factory='maker'", "patchbay.key=made"));
        Object factory = bundles.context.getService(bundle.getRegisteredServices()[0]);
        Method make = factory.getClass().getMethod("newInstance", Dictionary.class);
        for (String tag : List.of("a", "b")) {
            make.invoke(factory, FrameworkUtil.asDictionary(Map.of("tag", tag)));
        }
        assertEquals(2, work.key("made").each(one -> {}));
    }

    @Test
    void anUnresolvedBundlesComponentsAreExplained() throws Exception {
        Bundle bundle = bundles.context.installBundle(
                "test:unresolved", Jar.bundle("x", 1).imports("com.acme").puppet("job", Work.class).stream());
        String explanation = work.explain().toString();
        bundle.uninstall();
        assertTrue(
                explanation.contains("job [x 1.0.0]: refused: its bundle does not resolve: it imports com.acme"),
                explanation);
    }

    @Test
    void adviceNamesOnlyTheConfigurationThatIsMissing() throws Exception {
        bundles.start(
                Jar.bundle("x", 1).puppet("job", Work.class, Jar.UNCONFIGURED + " configuration-pid='mailer absent'"));
        assertTrue(
                work.explain().toString().endsWith("it needs a configuration: add absent.cfg"),
                work.explain()::toString);
    }
}
