/** Patchbay's engine. What only a framework needs is required statically. */
@SuppressWarnings({"requires-automatic", "module"})
module dev.patchbay.consumer {
    requires transitive dev.patchbay.api;
    requires java.xml;
    requires osgi.core;
    requires static java.sql;
    requires static jdk.jfr;
    requires static org.apache.felix.gogo.runtime;
    requires static org.jspecify;
    requires static org.osgi.service.component;
    requires static org.osgi.service.component.annotations;
    requires static org.osgi.service.metatype.annotations;
    requires static osgi.annotation;

    exports dev.patchbay.consumer;
    exports dev.patchbay.consumer.container to
            patchbay.cdi,
            patchbay.guice,
            patchbay.spring.boot.starter;
    exports dev.patchbay.consumer.inspect to
            patchbay.spring.boot.starter;
}
