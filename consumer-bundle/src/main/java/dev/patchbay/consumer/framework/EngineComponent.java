package dev.patchbay.consumer.framework;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The one engine of a framework. The launcher calls its public methods by reflection. */
@Component(service = EngineComponent.class, immediate = true, configurationPid = "dev.patchbay")
@Designate(ocd = EngineComponent.Metatype.class)
public final class EngineComponent {
    final RegistrySource source;
    private final BundleContext context;
    private @Nullable Deployments deployment;

    @ObjectClassDefinition(
            name = "Patchbay",
            description =
                    "Steers which providers are selected. To pin a service to one provider, add the property pin.<service> with the provider's name.")
    @interface Metatype {
        @AttributeDefinition(
                required = false,
                description = "The active profiles. A provider with @Profile needs one of its own here.")
        String[] profiles() default {};

        @AttributeDefinition(
                required = false,
                description = "Providers that are never selected, by full or simple name.")
        String[] disabled() default {};

        @AttributeDefinition(
                required = false,
                description =
                        "Plugins that cannot run beside another version of themselves, and so are replaced in place.")
        String[] exclusive() default {};

        @AttributeDefinition(required = false, description = "Makes a choice that only the name decides an error.")
        boolean strict() default false;

        @AttributeDefinition(
                required = false,
                description = "Makes each directory and each zip in a plugins folder one plugin.")
        boolean directories() default false;

        @AttributeDefinition(
                required = false,
                min = "0",
                description =
                        "How long a leaving provider waits for the calls inside it. Keep it below SCR's lock timeout of 5000.")
        int drain_millis() default 3000;

        @AttributeDefinition(
                required = false,
                min = "0",
                description = "How long calls wait for a provider that is away, while no bundle is changing.")
        int grace_millis() default 2000;

        @AttributeDefinition(
                required = false,
                min = "0",
                description = "The longest that calls wait for a provider, however long its bundle takes to change.")
        int grace_max_millis() default 15000;

        @AttributeDefinition(
                required = false,
                min = "0",
                description =
                        "How long a swapped plugin's old version waits for the calls inside it, and its new one may take to start.")
        int swap_drain_millis() default 60000;

        @AttributeDefinition(
                required = false,
                min = "0",
                max = "100",
                description =
                        "The share of the calls that a plugin's new version gets while it is on trial. 0 is no trial.")
        double swap_trial_percent() default 0;

        @AttributeDefinition(
                required = false,
                min = "0",
                description = "After how many calls of its own a version on trial is promoted.")
        int swap_trial_calls() default 200;

        @AttributeDefinition(
                required = false,
                min = "0",
                description = "After how long a version on trial is promoted with fewer calls, if it has had 20.")
        int swap_trial_millis() default 60000;
    }

    @Activate
    public EngineComponent(
            BundleContext context, @Reference ServiceComponentRuntime scr, Map<String, Object> settings) {
        this.context = context;
        new Recovery(context).recover();
        source = new RegistrySource(context, scr, settings);

        source.open();
    }

    @Modified
    void modified(Map<String, Object> settings) {
        source.engine.configure(settings);
    }

    /** Made when it is first needed, since it adds hooks to the framework. */
    synchronized Deployments deployment() {
        if (deployment == null) {
            deployment = new Deployments(context, source);
        }
        return deployment;
    }

    /** Starts a folder's plugins, and follows it for as long as this engine runs. False if a jar cannot be used. */
    public boolean follow(Path folder, Consumer<String> messages) {
        return deployment().follow(folder, messages);
    }

    /** Tries the providers of that folder, for {@code check}. */
    public boolean review(Map<Path, Map<String, Boolean>> findings) {
        findings.putAll(deployment().review());
        return true;
    }

    /** Updates a running bundle in place, and puts it back if the jar does not work. False if that is for the framework to do. */
    public boolean update(Bundle bundle, Path jar) {
        if (bundle.getState() != Bundle.ACTIVE || deployment().isFoundation(bundle)) {
            return false;
        }
        deployment().swap(jar, bundle, true);
        return true;
    }

    @Deactivate
    void deactivate() {
        Deployments open;
        synchronized (this) {
            open = deployment;
        }
        if (open != null) {
            open.close();
        }
        source.close();
    }
}
