package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarInputStream;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** A plugin's jar, put together in memory from fixture classes and from descriptors that are written here. */
final class Jar {
    static final String PUPPET = "dev.patchbay.fixture.puppet.Puppet";
    static final String UNMET = "<reference name='db' interface='java.lang.Readable'/>";
    static final String PATCHBAY = "<reference name='bay' field='bay' interface='dev.patchbay.Patchbay'/>";
    static final String UNCONFIGURED = "configuration-policy='require'";

    private final Map<String, String> headers = new TreeMap<>();
    private final Map<String, byte[]> entries = new TreeMap<>();
    private int descriptors;

    /** A bundle with the package {@code fixture.puppet}. */
    static Jar bundle(String name, Object version) {
        return new Jar()
                .header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", name)
                .header("Bundle-Version", version.toString())
                .imports("dev.patchbay,dev.patchbay.event,dev.patchbay.validation,dev.patchbay.fixture.api")
                .imports("jakarta.validation.constraints")
                .fixture("puppet");
    }

    static Jar of(Path file) throws IOException {
        Jar jar = new Jar();
        try (JarInputStream in = new JarInputStream(Files.newInputStream(file))) {
            in.getManifest()
                    .getMainAttributes()
                    .forEach((name, value) -> jar.header(name.toString(), value.toString()));
            for (JarEntry entry = in.getNextJarEntry(); entry != null; entry = in.getNextJarEntry()) {
                jar.entry(entry.getName(), in.readAllBytes());
            }
        }
        return jar;
    }

    static String boundTo(String key) {
        return "<reference name='bound' field='bound' interface='dev.patchbay.fixture.api.Work' target='(patchbay.key="
                + key + ")'/>";
    }

    Jar header(String name, String value) {
        headers.put(name, value);
        return this;
    }

    Jar imports(String packages) {
        headers.merge("Import-Package", packages, (before, more) -> before + "," + more);
        return this;
    }

    Jar entry(String path, byte[] bytes) {
        entries.put(path, bytes);
        return this;
    }

    Jar entry(String path, String text) {
        return entry(path, text.getBytes(UTF_8));
    }

    Jar without(String path) {
        entries.remove(path);
        return this;
    }

    /** Adds the classes of one package under {@code dev.patchbay.fixture}. */
    Jar fixture(String name) {
        String path = "dev/patchbay/fixture/" + name + "/";
        for (File file : new File("target/test-classes", path).listFiles()) {
            entry(path + file.getName(), assertDoesNotThrow(() -> Files.readAllBytes(file.toPath())));
        }
        return this;
    }

    Jar puppet(String name, Class<?> service, String... parts) {
        return component(name, PUPPET, service.getName(), parts);
    }

    /** A part is a namespace, an element, an attribute with its value in quotes, or {@code property=value}. */
    Jar component(String name, String className, String service, String... parts) {
        String namespace = "http://www.osgi.org/xmlns/scr/v1.5.0";
        StringBuilder attributes = new StringBuilder();
        StringBuilder elements = new StringBuilder();
        for (String part : parts) {
            if (part.startsWith("http:")) {
                namespace = part;
            } else if (part.startsWith("<") || part.isEmpty()) {
                elements.append(part);
            } else if (part.endsWith("'")) {
                attributes.append(' ').append(part);
            } else {
                String[] pair = part.split("=", 2);
                elements.append("<property name='%s' value='%s' type='%s'/>"
                        .formatted(pair[0], pair[1], pair[0].equals("service.ranking") ? "Integer" : "String"));
            }
        }
        if (elements.indexOf("<service") < 0 && !service.isEmpty()) {
            elements.append("<service><provide interface='").append(service).append("'/></service>");
        }
        header("Service-Component", "OSGI-INF/*.xml");
        return entry(
                "OSGI-INF/%03d.xml".formatted(descriptors++),
                "<d:component xmlns:d='%s' name='%s'%s>%s<implementation class='%s'/></d:component>"
                        .formatted(namespace, name, attributes, elements, className));
    }

    byte[] bytes() {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        headers.forEach(manifest.getMainAttributes()::putValue);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                jar.putNextEntry(new JarEntry(entry.getKey()));
                jar.write(entry.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Writes its entries under a directory. */
    void unpack(Path directory) throws IOException {
        for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
            Files.createDirectories(directory.resolve(entry.getKey()).getParent());
            Files.write(directory.resolve(entry.getKey()), entry.getValue());
        }
    }

    /** Adds another's entries, under a folder. */
    Jar with(String folder, Jar other) {
        other.entries.forEach((path, bytes) -> entry(folder + path, bytes));
        return this;
    }

    InputStream stream() {
        return new ByteArrayInputStream(bytes());
    }
}
