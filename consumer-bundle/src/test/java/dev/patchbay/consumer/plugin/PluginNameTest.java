package dev.patchbay.consumer.plugin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.junit.jupiter.api.Test;

/** The order of versions, with Maven as the oracle. */
class PluginNameTest {
    private static PluginName file(String name) {
        return PluginName.of(Path.of(name + ".jar"), new Attributes(), null);
    }

    private static PluginName bundle(String name, String version) {
        Attributes headers = new Attributes();
        headers.putValue("Bundle-SymbolicName", "tax");
        headers.putValue("Bundle-Version", version);
        return PluginName.of(Path.of(name + ".jar"), headers, null);
    }

    @Test
    void filesGoInMavensOrder() {
        List<String> versions = new ArrayList<>();
        for (String numbers :
                List.of("1.0", "1.0.0", "1.0.1", "1.2.3", "1.2.3.9", "1.2.3.10", "1.10", "2.0.0", "20240101120000.1")) {
            for (String rest : List.of(
                    "",
                    "-9",
                    "-10",
                    "-SNAPSHOT",
                    "-alpha-1",
                    "-a2",
                    "-beta2",
                    "-M1",
                    "-M10",
                    "-rc9",
                    "-rc10",
                    "-RC9-SNAPSHOT",
                    "-CR9",
                    ".Final",
                    ".RELEASE",
                    "-sp1",
                    "-jre",
                    "-jre-SNAPSHOT",
                    "-android")) {
                versions.add(numbers + rest);
            }
        }
        for (String one : versions) {
            for (String other : versions) {
                assertEquals(
                        Integer.signum(new ComparableVersion(one).compareTo(new ComparableVersion(other))),
                        Integer.signum(file("tax-" + one).compareVersionTo(file("tax-" + other))),
                        one + " against " + other);
            }
        }
    }

    @Test
    void aBundlesFileTellsWhatItsBuildHasDropped() {
        assertTrue(bundle("tax-1.0-SNAPSHOT", "1.0.0.202601011200").compareVersionTo(bundle("tax-1.0", "1.0.0")) < 0);
        assertTrue(bundle("tax-1.2.3.9", "1.2.3").compareVersionTo(bundle("tax-1.2.3.10", "1.2.3")) < 0);
        assertTrue(bundle("b", "2.0.0.M1").compareVersionTo(bundle("a", "2.0.0")) < 0);
        assertEquals(0, bundle("tax-9.0-rc1", "1.0.0").compareVersionTo(bundle("tax", "1.0")));
    }
}
