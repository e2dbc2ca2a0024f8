package dev.patchbay.consumer.framework;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Secrets;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.dto.ServiceReferenceDTO;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.service.component.runtime.dto.ReferenceDTO;
import org.osgi.service.component.runtime.dto.SatisfiedReferenceDTO;
import org.osgi.service.component.runtime.dto.UnsatisfiedReferenceDTO;

/** What SCR and the descriptors know of components, beyond their services. */
final class Components {
    private final ServiceComponentRuntime scr;
    private final BundleContext context;

    /**
     * The components of a running bundle that provide a service.
     *
     * @param names of all of them
     * @param unregistered the configurations whose services SCR has not registered, by label
     * @param registered the labels of those whose services it has, of the components that were asked about
     */
    record Survey(Set<String> names, Map<String, HeldBack> unregistered, Set<String> registered) {
        /** Whether SCR is about to register a service of this component, or has just done so. */
        boolean isArriving(Description component) {
            return registered.contains(component.label())
                    || unregistered.values().stream()
                            .anyMatch(other -> other.description.name().equals(component.name())
                                    && other.obstacle.equals(HeldBack.ARRIVING));
        }
    }

    record HeldBack(Description description, Obstacle obstacle) {
        static final Obstacle ARRIVING = new Obstacle(
                Rule.UNSATISFIED,
                "SCR has not registered its service, as when a property comes in two letter cases: see SCR's log");
    }

    Components(ServiceComponentRuntime scr, BundleContext context) {
        this.context = context;
        this.scr = scr;
    }

    static Origin origin(Bundle bundle) {
        return new Origin(
                String.valueOf(bundle.getSymbolicName()), bundle.getVersion().toString(), bundle.getBundleId());
    }

    static boolean areIn(Bundle bundle) {
        return bundle.getHeaders("").get("Service-Component") != null;
    }

    /** A bundle's components as its descriptors have them, whether or not SCR has read them. */
    static Descriptors.Reading read(BundleWiring wiring) {
        Map<String, byte[]> documents = new HashMap<>();
        List<String> faults = new ArrayList<>();
        for (String path : Descriptors.paths(wiring.getBundle().getHeaders("").get("Service-Component"))) {
            int slash = path.lastIndexOf('/');
            List<URL> found = requireNonNullElse(
                    wiring.findEntries("/" + path.substring(0, slash + 1), path.substring(slash + 1), 0), List.of());
            if (found.isEmpty() && !path.contains("*")) {
                faults.add("its manifest names the descriptor " + path + ", which is missing");
            }
            for (URL url : found) {
                try (InputStream in = url.openStream()) {
                    documents.put(url.getPath().substring(1), in.readAllBytes());
                } catch (IOException e) {
                    faults.add("the descriptor " + path + " cannot be read: " + e);
                }
            }
        }
        return Descriptors.read(documents, faults);
    }

    /** Null if SCR has forgotten it already. */
    @Nullable
    ComponentDescriptionDTO description(Bundle bundle, String name) {
        return scr.getComponentDescriptionDTO(bundle, name);
    }

    /** Why a component's activation failed, if it did. */
    @Nullable
    String failure(Bundle bundle, String name, long componentId) {
        ComponentDescriptionDTO description = description(bundle, name);
        for (ComponentConfigurationDTO configuration : description == null
                ? List.<ComponentConfigurationDTO>of()
                : scr.getComponentConfigurationDTOs(description)) {
            if (configuration.id == componentId && configuration.failure != null) {
                return rootOf(configuration);
            }
        }
        return null;
    }

    /** SCR keeps a failure as a printed stack trace. */
    private static String rootOf(ComponentConfigurationDTO configuration) {
        String trace = Secrets.hide(String.valueOf(configuration.failure), Secrets.among(configuration.properties));
        String mark = "\nCaused by: ";
        int root = trace.lastIndexOf(mark);
        return Text.cause(trace.substring(root < 0 ? 0 : root + mark.length()));
    }

    Set<String> services(Bundle except) {
        Set<String> services = new HashSet<>();
        for (ComponentDescriptionDTO description : scr.getComponentDescriptionDTOs()) {
            if (description.bundle.id != except.getBundleId()) {
                Collections.addAll(services, description.serviceInterfaces);
            }
        }
        return services;
    }

    /** @param serving names that need no look, since their one configuration is registered */
    Survey survey(Bundle bundle, Set<String> serving) {
        Survey survey = new Survey(new HashSet<>(), new HashMap<>(), new HashSet<>());
        for (ComponentDescriptionDTO description : scr.getComponentDescriptionDTOs(bundle)) {
            if (description.serviceInterfaces.length > 0 && description.factory == null) {
                survey.names.add(description.name);
                if (!serving.contains(description.name)) {
                    look(description, survey);
                }
            }
        }
        return survey;
    }

    /** Those that cannot run or have failed to activate, whether or not they provide a service. */
    Map<Description, Obstacle> heldBack(Bundle bundle) {
        Survey survey = survey(bundle, Set.of());
        for (ComponentDescriptionDTO job : scr.getComponentDescriptionDTOs(bundle)) {
            if (job.serviceInterfaces.length == 0 && job.factory == null) {
                look(job, survey);
            }
        }
        Map<String, HeldBack> byLabel = new TreeMap<>(survey.unregistered);
        // One that runs with no service looks as if it were about to register one.
        byLabel.values()
                .removeIf(one -> one.description.services().isEmpty() && one.obstacle.equals(HeldBack.ARRIVING));
        for (ComponentDescriptionDTO component : scr.getComponentDescriptionDTOs(bundle)) {
            for (ComponentConfigurationDTO configuration : scr.getComponentConfigurationDTOs(component)) {
                if (configuration.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
                    Description failed = describe(component, configuration.properties);
                    byLabel.put(failed.label(), new HeldBack(failed, Obstacle.broken(rootOf(configuration))));
                }
            }
        }
        Map<Description, Obstacle> heldBack = new LinkedHashMap<>();
        byLabel.values().forEach(component -> heldBack.put(component.description, component.obstacle));
        return heldBack;
    }

    boolean hasActive(Bundle bundle) {
        return scr.getComponentDescriptionDTOs(bundle).stream()
                .flatMap(component -> scr.getComponentConfigurationDTOs(component).stream())
                .anyMatch(configuration -> configuration.state == ComponentConfigurationDTO.ACTIVE);
    }

    private void look(ComponentDescriptionDTO component, Survey survey) {
        Collection<ComponentConfigurationDTO> configurations = scr.getComponentConfigurationDTOs(component);
        if (!scr.isComponentEnabled(component)) {
            holdBack(describe(component, component.properties), Obstacle.notEnabled(), survey);
            return;
        }
        if (configurations.isEmpty()) {
            holdBack(
                    describe(component, component.properties),
                    component.configurationPolicy.equals("require")
                            ? Obstacle.unconfigured(absent(List.of(component.configurationPid)))
                            : HeldBack.ARRIVING,
                    survey);
        }
        for (ComponentConfigurationDTO configuration : configurations) {
            Description description = describe(component, configuration.properties);
            if (configuration.unsatisfiedReferences.length > 0) {
                holdBack(description, unsatisfied(component, configuration.unsatisfiedReferences[0]), survey);
            } else if (configuration.service != null) {
                survey.registered.add(description.label());
            } else {
                holdBack(
                        description,
                        configuration.failure == null ? HeldBack.ARRIVING : Obstacle.broken(rootOf(configuration)),
                        survey);
            }
        }
    }

    /** The pids that have no configuration. Configuration Admin is optional, and so is asked by reflection. */
    private List<String> absent(List<String> pids) {
        String name = "org.osgi.service.cm.ConfigurationAdmin";
        List<String> absent = new ArrayList<>(pids);
        try {
            ServiceReference<?>[] admins = pids.size() < 2 ? null : context.getAllServiceReferences(name, null);
            for (String pid : admins == null ? List.<String>of() : pids) {
                ServiceReference<?> admin = requireNonNull(admins)[0];
                String filter = "(|(service.pid=%1$s)(service.factoryPid=%1$s))"
                        .formatted(pid.replaceAll("[\\\\*()]", "\\\\$0"));
                if (admin.getBundle()
                                .loadClass(name)
                                .getMethod("listConfigurations", String.class)
                                .invoke(context.getService(admin), filter)
                        != null) {
                    absent.remove(pid);
                }
                context.ungetService(admin);
            }
        } catch (ReflectiveOperationException | InvalidSyntaxException e) {
            return pids;
        }
        return absent.isEmpty() ? pids : absent;
    }

    /** Why SCR gives no instance of a component that has not failed itself: the first cause behind a mandatory reference. */
    @Nullable
    String brokenReference(ComponentDescriptionDTO component, Set<String> seen) {
        for (ReferenceDTO reference : seen.add(component.name) ? component.references : new ReferenceDTO[0]) {
            for (ComponentDescriptionDTO other : scr.getComponentDescriptionDTOs()) {
                boolean needed = reference.cardinality.startsWith("1")
                        && List.of(other.serviceInterfaces).contains(reference.interfaceName);
                for (ComponentConfigurationDTO configuration :
                        needed ? scr.getComponentConfigurationDTOs(other) : List.<ComponentConfigurationDTO>of()) {
                    String cause = configuration.service == null || !matches(reference.target, configuration.service)
                            ? null
                            : configuration.failure != null ? rootOf(configuration) : brokenReference(other, seen);
                    if (cause != null) {
                        return Obstacle.unsatisfied(reference.name, reference.interfaceName, null)
                                        .reason() + ", and " + other.name + " is broken: " + cause;
                    }
                }
            }
        }
        return null;
    }

    private static void holdBack(Description description, Obstacle obstacle, Survey survey) {
        survey.unregistered.put(description.label(), new HeldBack(description, obstacle));
    }

    private static Obstacle unsatisfied(ComponentDescriptionDTO component, UnsatisfiedReferenceDTO missing) {
        String service = Stream.of(component.references)
                .filter(reference -> reference.name.equals(missing.name))
                .map(reference -> reference.interfaceName)
                .findFirst()
                .orElse("service");
        return Obstacle.unsatisfied(missing.name, service, missing.target);
    }

    private static Description describe(ComponentDescriptionDTO component, Map<String, Object> properties) {
        Map<String, Object> named = new HashMap<>(properties);
        named.put("component.name", component.name);
        return new Description(
                component.implementationClass,
                List.of(component.serviceInterfaces),
                named,
                new Origin(component.bundle.symbolicName, component.bundle.version, component.bundle.id),
                true);
    }

    /** The ids of the services that SCR takes down when some others go: those bound to them for good, and so on. */
    Set<Long> dependents(Collection<ServiceReference<?>> leaving) {
        List<ServiceReferenceDTO> going = new ArrayList<>();
        Set<Long> ids = new HashSet<>();
        for (ServiceReference<?> reference : leaving) {
            ServiceReferenceDTO service = new ServiceReferenceDTO();
            service.id = (Long) reference.getProperty(Constants.SERVICE_ID);
            service.properties = RegistrySource.properties(reference);
            going.add(service);
            ids.add(service.id);
        }
        Collection<ComponentDescriptionDTO> components = scr.getComponentDescriptionDTOs();
        for (int i = 0; i < going.size(); i++) {
            for (ComponentDescriptionDTO component : components) {
                for (ServiceReferenceDTO dependent : dependents(component, going.get(i))) {
                    if (ids.add(dependent.id)) {
                        going.add(dependent);
                    }
                }
            }
        }
        return ids;
    }

    private List<ServiceReferenceDTO> dependents(ComponentDescriptionDTO component, ServiceReferenceDTO going) {
        List<Object> interfaces = Description.elements(going.properties.get(Constants.OBJECTCLASS));
        List<ServiceReferenceDTO> dependents = new ArrayList<>();
        for (ReferenceDTO declared : component.references) {
            if (interfaces.contains(declared.interfaceName)
                    && (declared.policy.equals("static") || declared.cardinality.startsWith("1"))) {
                for (ComponentConfigurationDTO configuration : scr.getComponentConfigurationDTOs(component)) {
                    if (configuration.service != null && isBound(configuration, declared.name, going)) {
                        dependents.add(configuration.service);
                    }
                }
            }
        }
        return dependents;
    }

    private static boolean isBound(ComponentConfigurationDTO configuration, String name, ServiceReferenceDTO service) {
        for (SatisfiedReferenceDTO reference : configuration.satisfiedReferences) {
            if (reference.name.equals(name)) {
                // One that is not active yet has bound nothing, and the next call may activate it.
                return configuration.state == ComponentConfigurationDTO.ACTIVE
                        ? Stream.of(reference.boundServices).anyMatch(bound -> bound.id == service.id)
                        : matches(reference.target, service);
            }
        }
        return false;
    }

    private static boolean matches(@Nullable String target, ServiceReferenceDTO service) {
        try {
            return target == null || FrameworkUtil.createFilter(target).matches(service.properties);
        } catch (InvalidSyntaxException e) {
            return false;
        }
    }
}
