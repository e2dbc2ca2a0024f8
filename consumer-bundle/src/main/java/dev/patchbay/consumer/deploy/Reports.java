package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Flaw;
import dev.patchbay.consumer.plugin.Links;
import dev.patchbay.consumer.plugin.OwnAnnotations;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Shapes;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Says once what has become of each jar: in the log, in the history, and to those who ask for an explanation. */
final class Reports {
    private static final String PASSED_OVER = "passed over";

    private static final String IDLE =
            " declares no provider, and no plugin names its classes. Unless it is a library, add @Component to a class, or list one in META-INF/services.";

    private final Engine engine;
    private final Deployer.Messages messages;

    /** The last thing said of each file, and of which of its contents. */
    private final Map<Path, Told> told = new HashMap<>();

    /** The plugins and the files that should have run from the start, and of which nothing does. */
    private final Set<Object> needed = new HashSet<>();

    /** The versions that have run from the start without some of their declarations, and why. */
    private final Map<PluginVersion, String> incomplete = new HashMap<>();

    private final Set<Path> files = new HashSet<>();
    private final Set<String> unseen = ConcurrentHashMap.newKeySet();
    private Set<PluginVersion> leftOut = Set.of();
    private boolean quiet;
    private long lookedAt = System.nanoTime();

    private record Told(PluginVersion version, String plugin, String what) {}

    Reports(Engine engine, Deployer.Messages messages) {
        this.engine = engine;
        this.messages = messages;
    }

    void leaveRefusalsToTheCaller() {
        quiet = true;
    }

    /** The history gives the time from here to a refusal. */
    void noteLook(List<Offer> offers) {
        lookedAt = System.nanoTime();
        files.clear();
        offers.forEach(offer -> files.add(offer.file));
    }

    void note(String message) {
        say(message, false);
    }

    void warn(String message) {
        say(message, true);
    }

    private void say(String message, boolean fault) {
        try {
            messages.say(Text.printable(message), fault);
        } catch (RuntimeException e) {
            // A logger that fails must not make a deployment that is done look as if it had failed.
        }
    }

    void deployed(Staged version, boolean announce) {
        Update update = version.update;
        Path file = update.to().file;
        // Whoever hears of it must no longer find it among the refused.
        forget(file);
        String misfit = update.isReload() ? null : Shapes.whyItGivesNothing(requireNonNull(update.to().jar));
        boolean idle = version.old == null && version.isIdle();
        if (misfit != null) {
            warn(file + " gives no provider: " + misfit + ".");
        } else if (announce && update.isReload()) {
            note("reloaded " + update.name() + ", since a jar whose classes it uses has changed.");
        } else if (announce) {
            note((version.old == null ? "installed " : "updated to ") + update.name() + ", from " + file + "."
                    + (version.dropped().isEmpty() ? "" : " It drops " + Text.few(version.dropped()) + ".")
                    + (idle ? " It" + IDLE : ""));
        } else if (idle) {
            note(file + IDLE);
        }
        tellOfFlaws(version, announce);
    }

    private void tellOfFlaws(Staged version, boolean announce) {
        Update update = version.update;
        Path file = update.to().file;
        List<String> doubts = new ArrayList<>();
        for (Flaw flaw : version.flaws) {
            if (flaw.sure() || (flaw.isOfService() && version.old == null)) {
                flawed(file, flaw);
            } else {
                doubts.add(flaw.text());
            }
            if (flaw.isOfDeclaration() && !announce) {
                incomplete.put(update.to().version, flaw.text());
            }
        }
        if (!doubts.isEmpty()) {
            warn(file + " may not work in full: " + doubts.get(0) + "."
                    + (doubts.size() > 1 ? " The command check lists " + (doubts.size() - 1) + " more." : ""));
        }
    }

    /** Warns of what refuses nothing, and what the start or a deployment has therefore not taken the time to look for. */
    void lookAgainAt(List<Staged> fresh, Site site) {
        Predicate<String> application = site.applicationsClasses();
        for (Staged version : fresh) {
            try {
                if (version.plugin().isInstalled()) {
                    ClassSpace classes = version.plugin().classes();
                    Path file = version.update.to().file;
                    for (Flaw flaw : version.unchecked ? Links.of(classes, false) : List.<Flaw>of()) {
                        if (flaw.sure()) {
                            flawed(file, flaw);
                        }
                    }
                    unseen(
                            file,
                            version.update.name(),
                            OwnAnnotations.packagesIn(classes, application),
                            site.host.isFramework());
                }
            } catch (Refusal changedMeanwhile) {
                // The shell has updated it.
            }
        }
    }

    private void flawed(Path file, Flaw flaw) {
        warn(file + " will not work in full: " + flaw.text() + ".");
    }

    /** Says it once for each plugin, whatever its versions. */
    private void unseen(Path file, PluginName plugin, Set<String> packages, boolean inFramework) {
        if (!packages.isEmpty() && unseen.add(plugin.name() + " " + packages)) {
            warn(file + " has its own copy of " + Text.few(packages)
                    + ", so the application will not see those annotations on its classes. "
                    + "If it should, leave that library out of the plugin, or "
                    + (inFramework
                            ? "import the package. On a plain JVM, share does that."
                            : "name the package in share."));
        }
    }

    String farewell(PluginName name, Path file) {
        return "uninstalled " + name + ", since " + file
                + (files.contains(file) ? " is now another plugin." : " has gone.");
    }

    /** Tells of the jars that the start has left out. False if nothing runs in place of one, and it is not disabled. */
    boolean opened(DeploymentPlan plan, Roster roster) {
        List<Offer> offers = plan.offers();
        plan.unprobed()
                .forEach((offer, reason) -> warn(offer.file + " runs, since no version does better, but "
                        + reason.replaceFirst("\\.$", "") + "."));
        boolean sound = true;
        for (Offer offer : offers) {
            if (reasonOf(offer, plan) != null
                    && !standsIn(roster.offerOf(plan.pluginOf(offer)), offer)
                    && !plan.isStoodInFor(offer)) {
                Set<String> disabled = engine.settings().disabled();
                sound &= disabled.contains(offer.version.name().name())
                        || disabled.contains(String.valueOf(offer.file.getFileName()));
                needed.add(offer.file);
            }
        }
        tell(plan, roster, Set.of(), Set.of(), true);
        return sound;
    }

    private static @Nullable String reasonOf(Offer offer, DeploymentPlan plan) {
        return offer.fault != null ? offer.fault : plan.reasons().get(offer);
    }

    /**
     * @param changing the plugins of which it is too early to say anything
     * @param onTrial those among them whose refused jars are told of all the same, since a trial may take days
     */
    void tell(DeploymentPlan plan, Roster roster, Set<String> changing, Set<String> onTrial) {
        if (!quiet) {
            tell(plan, roster, changing, onTrial, false);
        }
    }

    /** Tells of the jars that a verdict keeps from the plan. */
    void tellOfVerdicts(Map<Offer, Note> verdicts, DeploymentPlan plan) {
        Set<PluginVersion> now = new HashSet<>();
        for (Map.Entry<Offer, Note> verdict : verdicts.entrySet()) {
            Offer offer = verdict.getKey();
            now.add(offer.version);
            if (leftOut.contains(offer.version)) {
                continue;
            }
            if (plan.offers().contains(offer) && plan.chooses(offer)) {
                warn(
                        offer.file
                                + " is turned down, and runs only until the next start, since no other version is there: add one, or remove the plugin.");
            } else if (!plan.offers().contains(offer)
                    && plan.offers().stream().noneMatch(seen -> seen.version == offer.version)) {
                note(Deployer.notUsed(offer.file, verdict.getValue().advice(), false));
            }
        }
        leftOut = now;
    }

    private void tell(
            DeploymentPlan plan, Roster roster, Set<String> changing, Set<String> onTrial, boolean atTheStart) {
        Set<Path> current = new HashSet<>();
        Set<Object> stillNeeded = new HashSet<>();
        for (Offer offer : plan.offers()) {
            String plugin = plan.pluginOf(offer);
            Offer serving = roster.offerOf(plugin);
            current.add(offer.file);
            if ((needed.contains(offer.file) || needed.contains(plugin)) && !standsIn(serving, offer)) {
                stillNeeded.addAll(List.of(offer.file, plugin));
            }
            boolean settled = !changing.contains(plugin)
                    || (onTrial.contains(plugin)
                            ? reasonOf(offer, plan) != null
                            : offer.jar != null && offer.fault != null);
            if (offer.presence == Offer.Presence.THERE && settled) {
                tell(offer, plan, serving, stillNeeded.contains(offer.file), atTheStart);
            }
        }
        needed.clear();
        needed.addAll(stillNeeded);
        Set<String> unsettled = new HashSet<>(changing);
        unsettled.removeAll(onTrial);
        tellOfWhatHasGone(plan, roster, unsettled, current);
    }

    /** @param current the files that are there */
    private void tellOfWhatHasGone(DeploymentPlan plan, Roster roster, Set<String> changing, Set<Path> current) {
        for (Map.Entry<Offer, String> reason : plan.reasons().entrySet()) {
            Offer removal = reason.getKey();
            String plugin = plan.pluginOf(removal);
            if (removal.isRemoval()
                    && current.add(removal.file)
                    && !changing.contains(plugin)
                    && isNews(
                            removal.file, requireNonNull(roster.offerOf(plugin)).version, plugin, reason.getValue())) {
                warn(removal.version.name() + " goes on running, though " + removal.file + " has gone: "
                        + reason.getValue() + ".");
            }
        }
        for (Map.Entry<Path, Told> file : List.copyOf(told.entrySet())) {
            if (!current.contains(file.getKey()) && !changing.contains(file.getValue().plugin)) {
                forget(file.getKey());
            }
        }
        if (!incomplete.isEmpty()) {
            incomplete.keySet().retainAll(roster.versions());
        }
    }

    /** An unreadable iso-8601.jar may be no version of iso-4217.jar. */
    private static boolean standsIn(@Nullable Offer serving, Offer offer) {
        return serving != null
                && !(offer.isUnreadable()
                        && offer.version.name().numbered()
                        && serving.version.name().numbered()
                        && !offer.file.equals(serving.file));
    }

    private void tell(Offer offer, DeploymentPlan plan, @Nullable Offer serving, boolean missed, boolean atTheStart) {
        String plugin = plan.pluginOf(offer);
        String reason = reasonOf(offer, plan);
        if (reason != null) {
            Description jar = describe(offer);
            String brief = reason.replaceFirst("\\.$", "");
            engine.refusals()
                    .put(
                            offer.file.toString(),
                            new Refusals.Refused(
                                    jar, brief, missed && !offer.version.isLibrary(), offer.version.providers()));
            if (isNews(offer.file, offer.version, plugin, reason)) {
                engine.history().refused(offer.file.toString(), jar, brief, lookedAt);
                warn(Deployer.notUsed(offer.file, reason, serving != null && !atTheStart)
                        + (serving != null && atTheStart ? inItsPlace(serving, offer) : ""));
            }
        } else if (serving == offer && incomplete.containsKey(offer.version)) {
            String fault = incomplete.get(offer.version);
            isNews(offer.file, offer.version, plugin, fault);
            engine.refusals()
                    .put(
                            offer.file.toString(),
                            new Refusals.Refused(describe(offer, List.of()), fault, true, Map.of()));
        } else if (serving == offer) {
            forget(offer.file);
        } else if (serving != null
                && serving.presence == Offer.Presence.THERE
                && isNews(offer.file, offer.version, plugin, PASSED_OVER)) {
            engine.refusals().remove(offer.file.toString());
            boolean twin = offer.version.name().compareVersionTo(serving.version.name()) >= 0;
            if (twin || atTheStart || offer.arrival >= serving.arrival) {
                warn(offer.file + " is not used: " + serving.file + " is " + (twin ? "the same" : "a newer")
                        + " version of " + offer.version.name().name() + ". Remove the one that you do not want.");
            }
        }
    }

    /** The jar that a start has passed over may be the one that ran before it. */
    private static String inItsPlace(Offer serving, Offer refused) {
        Set<String> lacking = new TreeSet<>();
        refused.version.providers().forEach((service, names) -> names.stream()
                .filter(name -> !serving.version
                        .providers()
                        .getOrDefault(service, Set.of())
                        .contains(name))
                .forEach(lacking::add));
        return " " + serving.file + " runs in its place"
                + (lacking.isEmpty() ? "." : ", without " + Text.few(lacking) + ".");
    }

    private boolean isNews(Path file, PluginVersion version, String plugin, String what) {
        Told before = told.put(file, new Told(version, plugin, what));
        return before == null || before.version != version || !before.what.equals(what);
    }

    private void forget(Path file) {
        if (told.remove(file) != null) {
            engine.refusals().remove(file.toString());
        }
    }

    /** The jar as if it were one provider of all that it declares, for explanations. */
    static Description describe(Offer offer) {
        return describe(offer, List.copyOf(offer.version.providers().keySet()));
    }

    private static Description describe(Offer offer, List<String> services) {
        PluginName name = offer.version.name();
        return new Description(
                String.valueOf(offer.file.getFileName()),
                services,
                Map.of(),
                new Origin(name.name(), name.version(), Origin.NO_ID),
                false);
    }
}
