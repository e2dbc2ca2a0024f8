package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A jar cannot be used. The message gives the cause and the fix, and leaves naming the jar to whoever reports it. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    private final Kind kind;
    private final transient Set<String> flaws;
    private transient @Nullable PluginVersion version;

    /** What follows from it. */
    public enum Kind {
        /** It stands until the jar, or one that it is linked to, changes. */
        FINAL,
        /** The disk or the temporary folder has failed, which may pass while the jar stays as it is. */
        PASSING,
        /** Its code names something that is not there. Another jar may bring that. */
        LINKS,
        /** It lacks a service or a package, which another jar may bring. */
        LACKS,
        /** A provider cannot be created. With no version that does better, it may still run, and be tried at each call. */
        CREATION,
        /** The same, but its code hangs, so each try would leave a thread behind. */
        HANG,
        /** At the start, it fails a probe. If every version does, that may be an outage, and the newest runs. */
        PROBE,
        /** A port or a lock is taken, perhaps by the running version. */
        CONFLICT
    }

    public Refusal(String reason) {
        this(Kind.FINAL, reason);
    }

    public Refusal(Kind kind, String reason) {
        this(kind, reason, Set.of());
    }

    /** @param flaws the subjects of all that is wrong with its links */
    public Refusal(Kind kind, String reason, Set<String> flaws) {
        super(reason, null, false, false);
        this.kind = kind;
        this.flaws = flaws;
    }

    /** Whatever one jar makes a loader or a framework throw must refuse that jar alone. */
    public static Refusal of(Throwable failure) {
        return failure instanceof Refusal refusal
                ? refusal
                : new Refusal("it cannot be loaded: " + Text.cause(failure));
    }

    /** The plugin's own code has thrown. A conflict is known by the exception's name, since SCR gives only a printed trace. */
    public static Refusal inActivation(String reason) {
        boolean conflict = reason.contains("java.net.BindException")
                || reason.contains("java.nio.channels.OverlappingFileLockException");
        return new Refusal(conflict ? Kind.CONFLICT : Kind.CREATION, reason);
    }

    Refusal about(PluginVersion read) {
        version = read;
        return this;
    }

    /** What the jar declares, if that was read before the fault was found. */
    public @Nullable PluginVersion version() {
        return version;
    }

    public Kind kind() {
        return kind;
    }

    public Set<String> flaws() {
        return flaws;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
