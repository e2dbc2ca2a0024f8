package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.tools.ToolProvider;

/** Plugins that are compiled here, so that the application has none of their classes. */
final class Jars {
    private static final String IMPORTS = """
            package ext;
            import java.util.*;
            import java.util.function.*;
            import jakarta.annotation.*;
            import dev.patchbay.Selection;
            import dev.patchbay.spring.Apps.*;
            import org.springframework.beans.factory.annotation.*;
            import org.springframework.boot.context.properties.*;
            import org.springframework.context.*;
            import org.springframework.jdbc.core.*;
            import org.springframework.transaction.annotation.*;
            """;

    private final Map<String, byte[]> entries = new TreeMap<>();

    /** Its source, which is that of the class {@code ext.Ext}. */
    Jars(Path scratch, String source) throws IOException {
        Path work = Files.createTempDirectory(scratch, "javac");
        Path file = Files.writeString(work.resolve("Ext.java"), IMPORTS + source);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, errors, "-proc:none", "-parameters", "-d", work.toString(), file.toString());
        assertEquals(0, status, () -> errors.toString(StandardCharsets.UTF_8));
        for (File compiled : work.resolve("ext").toFile().listFiles()) {
            entries.put("ext/" + compiled.getName(), Files.readAllBytes(compiled.toPath()));
        }
    }

    Jars with(String path, String text) {
        entries.put(path, text.getBytes(StandardCharsets.UTF_8));
        return this;
    }

    Jars embedding(Class<?> ofLibrary) throws Exception {
        Path jar = Path.of(
                ofLibrary.getProtectionDomain().getCodeSource().getLocation().toURI());
        entries.put("lib/" + jar.getFileName(), Files.readAllBytes(jar));
        return this;
    }

    /** Makes a class a component of rank 10, with further elements. */
    Jars component(String name, Class<?> service, String elements) {
        return with("OSGI-INF/" + name + ".xml", """
                <d:component xmlns:d='http://www.osgi.org/xmlns/scr/v1.5.0' name='%s'>
                <property name='service.ranking' type='Integer' value='10'/>%s
                <service><provide interface='%s'/></service><implementation class='ext.%s'/></d:component>
                """.formatted(name, elements, service.getName(), name));
    }

    static String reference(String field, Class<?> service, String attributes) {
        return "<reference name='%s' field='%s' interface='%s' %s/>"
                .formatted(field, field, service.getName(), attributes);
    }

    Path write(Path file) throws IOException {
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file))) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                jar.putNextEntry(new JarEntry(entry.getKey()));
                jar.write(entry.getValue());
            }
        }
        return file;
    }
}
