package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;

import aQute.bnd.differ.Baseline;
import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Instructions;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import aQute.bnd.service.diff.Type;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * bnd's baselining, against the released jars in {@code .ci/baseline}. It is stricter than bnd's Maven plugin: no new
 * version number excuses a break.
 */
class BaselineIT {
    private static Jar released(String artifact) throws Exception {
        return new Jar(
                Checkout.ROOT.resolve(".ci/baseline/" + artifact + ".jar").toFile());
    }

    @ParameterizedTest
    @CsvSource({"api-bundle, patchbay-api", "consumer-bundle, patchbay-consumer", "junit, patchbay-junit"})
    void nothingReleasedIsBroken(String module, String artifact) throws Exception {
        assertEquals(List.of(), faults(new Jar(Checkout.jar(module, artifact).toFile()), released(artifact)));
    }

    @Test
    void aRemovedTypeIsABreak() throws Exception {
        Jar without = released("patchbay-api");
        without.remove("dev/patchbay/Ranking.class");
        assertEquals(
                List.of("Breaks the release: dev.patchbay dev.patchbay.Ranking"),
                faults(without, released("patchbay-api")));
    }

    @Test
    void anAddedTypeNeedsANewVersion() throws Exception {
        Jar without = released("patchbay-api");
        without.remove("dev/patchbay/Ranking.class");
        assertLinesMatch(
                List.of("Raise the @Version of dev.patchbay to 1.[1-9]\\d*.0"),
                faults(released("patchbay-api"), without));
    }

    private static List<String> faults(Jar newer, Jar older) throws Exception {
        List<String> faults = new ArrayList<>();
        try (newer;
                older;
                Processor bnd = new Processor()) {
            for (Baseline.Info info : new Baseline(bnd, new DiffPluginImpl())
                    .baseline(
                            newer,
                            older,
                            new Instructions("!dev.patchbay.consumer.inspect, !dev.patchbay.consumer.container, *"))) {
                int before = faults.size();
                addBreaks(info.packageDiff, "Breaks the release:", faults);
                if (info.mismatch && faults.size() == before) {
                    faults.add("Raise the @Version of " + info.packageName + " to " + info.suggestedVersion);
                }
            }
        }
        return faults;
    }

    private static void addBreaks(Diff diff, String path, List<String> faults) {
        String here = path + " " + diff.getName();
        if (diff.getDelta() == Delta.MAJOR) {
            int before = faults.size();
            for (Diff part : diff.getChildren()) {
                // A version that is raised shows as one that is removed.
                if (part.getType() != Type.VERSION) {
                    addBreaks(part, here, faults);
                }
            }
            if (faults.size() == before) {
                faults.add(here);
            }
        } else if (diff.getDelta() == Delta.REMOVED) {
            faults.add(here);
        }
    }
}
