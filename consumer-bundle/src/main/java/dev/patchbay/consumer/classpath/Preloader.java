package dev.patchbay.consumer.classpath;

import dev.patchbay.Key;
import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.provider.Annotations;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Loads, on a spare core, the classes that opening a folder and the first call are about to need. Loading and verifying them is a
 * third of the time that a small application takes to start. None of their initializers may wait for another's.
 */
public final class Preloader implements Runnable {
    /** In the order in which they are needed. */
    public static final String CLASSES = """
            classpath.LoaderHost deploy.Remains deploy.Site plugin.Scratch folder.PluginFolder deploy.Deployer deploy.Reports deploy.Roster
            folder.WatchedFile plugin.PluginJar plugin.Scratch$Copy plugin.JarCheck plugin.Declarations plugin.ClassFile ds.ServicesFile plugin.PluginName
            plugin.PluginVersion plugin.PluginVersion$Trait plugin.PluginVersion$Shape
            deploy.Offer deploy.Offer$Presence deploy.Situation deploy.DeploymentPlan deploy.Identities deploy.Ties deploy.Moves
            deploy.VersionChoice provider.Versions deploy.Update deploy.Update$Rigour deploy.Deployment deploy.Deployer$Run
            deploy.Staged classpath.LoaderHost$Loaded classpath.PluginClassLoader plugin.Drivers lifecycle.Stage lifecycle.Stage$Company
            deploy.Predecessors ds.ListedClass provider.Annotations lifecycle.ManagedProvider lifecycle.State lifecycle.Instances
            lifecycle.Listing lifecycle.Switch lifecycle.Departure lifecycle.Drain lifecycle.Absence provider.Text choice.Index$Node
            history.History$Entry history.FlightEvents deploy.Roster$Entry plugin.Shapes deploy.Situation$Running call.LiveSelection call.Plans
            choice.Query call.Recent$Budget call.Round$Mode call.KeyTable call.Recent call.Recent$Kind call.Plan call.Planner
            choice.Choice choice.Precedence call.Wrappers call.Chain lifecycle.Guard lifecycle.Creation provider.TypeArguments
            call.Futures""";

    private static final AtomicBoolean BEGUN = new AtomicBoolean();

    private Preloader() {}

    /** Something to read, since the JDK is slow to parse its first annotation. */
    @Key("")
    private interface Annotated {}

    static void begin() {
        if (Runtime.getRuntime().availableProcessors() > 1 && !BEGUN.getAndSet(true)) {
            Waits.daemon("patchbay-preload", new Preloader()).start();
        }
    }

    @Override
    public void run() {
        String root = getClass().getPackageName().replace("classpath", "");
        try {
            // The JDK is slow to link its first lambda, and the engine has one early on.
            Settings.parse(Map.of(), Warnings::warn);
            for (String name : CLASSES.replace('\n', ' ').split(" ", -1)) {
                Class.forName(root + name, true, getClass().getClassLoader());
                if (name.equals("provider.Annotations")) {
                    Annotations.properties(Annotated.class, Map.of());
                }
            }
        } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
            // Whoever needs the class meets the same fault, and can report it.
        }
    }
}
