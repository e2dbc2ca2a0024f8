package dev.patchbay.spring;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import java.io.IOException;
import java.io.InputStream;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** Real Spring Boot applications, and a real plugin for them. */
public final class Apps {
    private Apps() {}

    public interface Greeter {
        String greet();
    }

    public interface Job {
        Object run(Object argument) throws Exception;
    }

    public interface Archive<D> {
        default String name() {
            return getClass().getSimpleName();
        }
    }

    public interface Document {}

    public record Sale() implements Document {}

    public record Invoice() implements Document {}

    @Qualifier
    @Retention(RetentionPolicy.RUNTIME)
    public @interface Fast {}

    public interface Clock {
        String time();
    }

    /** The plugin's component, whose reference binds a bean. */
    public static final class Punctual implements Greeter {
        Clock clock;

        @Override
        public String greet() {
            return "It is " + clock.time();
        }
    }

    /** Without the database, which Boot 4 would start for every test. */
    @EnableAutoConfiguration(
            excludeName = {
                "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration",
                "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration"
            })
    static class Empty {}

    static ConfigurableApplicationContext start(Class<?> configuration, String... properties) {
        return builder(configuration, properties).run();
    }

    static SpringApplicationBuilder builder(Class<?> configuration, String... properties) {
        return new SpringApplicationBuilder(Empty.class, configuration)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties("logging.level.root=off")
                .properties(properties);
    }

    static Selection<Greeter> greeters(ConfigurableApplicationContext context) {
        return context.getBean(Patchbay.class).select(Greeter.class);
    }

    static List<String> all(Selection<Greeter> greeters) {
        List<String> greetings = new ArrayList<>();
        greeters.each(greeter -> greetings.add(greeter.greet()));
        return greetings;
    }

    /** Writes the plugin, and gives the property that names its folder. */
    static String plugin(Path folder) throws IOException {
        String file = Punctual.class.getName().replace('.', '/') + ".class";
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        manifest.getMainAttributes().putValue("Service-Component", "punctual.xml");
        try (JarOutputStream jar =
                        new JarOutputStream(Files.newOutputStream(folder.resolve("punctual.jar")), manifest);
                InputStream bytes = Apps.class.getResourceAsStream("/" + file)) {
            jar.putNextEntry(new JarEntry(file));
            bytes.transferTo(jar);
            jar.putNextEntry(new JarEntry("punctual.xml"));
            jar.write("""
                    <d:component xmlns:d='http://www.osgi.org/xmlns/scr/v1.5.0' name='punctual'>
                    <property name='service.ranking' type='Integer' value='5'/>
                    <reference name='clock' field='clock' interface='%s'/>
                    <service><provide interface='%s'/></service><implementation class='%s'/></d:component>
                    """.formatted(Clock.class.getName(), Greeter.class.getName(), Punctual.class.getName())
                    .getBytes(StandardCharsets.UTF_8));
        }
        return "patchbay.plugins=" + folder.toString().replace('\\', '/');
    }
}
