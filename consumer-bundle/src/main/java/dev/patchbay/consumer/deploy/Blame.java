package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import dev.patchbay.consumer.provider.Manners;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides what follows from the failure of one update, and adds the fix that suits it. */
final class Blame {
    private final Site site;
    private final Update current;
    private final @Nullable Plugin old;
    private final List<Plugin> givers;

    /** @param givers the running versions from which providers move to it */
    Blame(Site site, Update current, @Nullable Plugin old, List<Plugin> givers) {
        this.site = site;
        this.current = current;
        this.old = old;
        this.givers = givers;
    }

    /** @param triedBeside whether the running version went on serving meanwhile */
    Refusal word(Refusal refusal, boolean triedBeside) {
        Kind kind = kindOf(refusal, triedBeside);
        PluginJar jar = current.to().jar;
        String reason = jar == null ? refusal.reason() : jar.advise(refusal.reason());
        if (triedBeside && kind == Kind.CREATION && old != null) {
            reason = reason.replaceFirst("\\.$", "")
                    + (refusal.kind() == Kind.CONFLICT && !wouldLetGo(old)
                            ? ". No deactivate method of the running version could free that: if that version holds it, restart the application"
                            : ". If it cannot run beside its old version, name "
                                    + current.name().name() + " in the setting exclusive");
        }
        return new Refusal(kind, reason, refusal.flaws());
    }

    private Kind kindOf(Refusal refusal, boolean triedBeside) {
        Kind kind = refusal.kind();
        if (kind == Kind.CONFLICT) {
            List<Plugin> holders = new ArrayList<>(givers);
            Optional.ofNullable(old).ifPresent(holders::add);
            if (triedBeside && !current.conflicted() && holders.stream().anyMatch(this::wouldLetGo)) {
                return kind;
            }
            kind = Kind.CREATION;
        }
        if (kind == Kind.LACKS && !triedBeside) {
            // It would be tried again after every other deployment, and the running version stopped each time.
            return Kind.FINAL;
        }
        // The plan waives some refusals where no version does better, but that must not bring back this very try.
        boolean waivable =
                current.rigour() == Rigour.STARTS || (current.rigour() == Rigour.LINKS && kind == Kind.LINKS);
        if (waivable || current.from() != null) {
            return kind;
        }
        return kind == Kind.LINKS || kind == Kind.LACKS ? Kind.LACKS : Kind.FINAL;
    }

    /** Stopping a version frees nothing unless it has live code that is told of the stop. Its put-back would then fail too. */
    private boolean wouldLetGo(Plugin running) {
        boolean live = running.hasRunCode()
                || site.engine.providersOf(running.id()).stream()
                        .anyMatch(provider -> provider.instances().hasInstance());
        try {
            ClassSpace classes = running.classes();
            return live
                    && ((site.host.isFramework() && classes.jar().version().is(Trait.ACTIVATOR))
                            || classes.jar().components().stream()
                                    .anyMatch(component -> hasDeactivation(component, classes.loader())));
        } catch (Refusal unresolved) {
            return false;
        }
    }

    private static boolean hasDeactivation(Descriptor component, ClassLoader loader) {
        try {
            return Manners.hasMethod(
                    Class.forName(component.implementation(), false, loader),
                    component.attribute("deactivate", "deactivate"));
        } catch (ClassNotFoundException | LinkageError e) {
            return component.attributes().containsKey("deactivate");
        }
    }
}
