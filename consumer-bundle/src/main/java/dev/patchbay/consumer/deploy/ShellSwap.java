package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The deployment of one jar that is in no folder. Its caller hears what happens until it serves or is on trial. */
public final class ShellSwap implements Deployer.Messages {
    /** Null once the caller has gone. */
    private @Nullable List<String> said = new ArrayList<>();

    private ShellSwap() {}

    /** Deploys a jar in place of a running plugin, whichever is newer, and returns what it has done. */
    public static String run(Site site, PluginJar jar, @Nullable Plugin old, Manner manner) throws Refusal {
        ShellSwap swap = new ShellSwap();
        Offer offer = Offer.of(jar.file(), 0, jar);
        Deployer deployer = new Deployer(site, swap, null, manner);
        try {
            deployer.reports.leaveRefusalsToTheCaller();
            if (old != null) {
                deployer.roster.take(jar.name().name(), old, jar.file());
            }
            deployer.ledger.file(List.of(offer), List.of());
            site.deployers.add(deployer);
            String reason = deployer.deployNow(false).reasons().get(offer);
            if (reason != null) {
                throw new Refusal(reason);
            }
            deployer.checkNewVersions();
            return swap.end();
        } finally {
            deployer.closeWhenIdle();
        }
    }

    private synchronized String end() {
        String all = String.join("\n", requireNonNull(said));
        said = null;
        return all;
    }

    @Override
    public synchronized void say(String message, boolean fault) {
        if (said != null) {
            said.add(message);
        } else {
            Warnings.log(message, fault);
        }
    }
}
