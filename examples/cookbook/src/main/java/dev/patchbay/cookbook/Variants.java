package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Profile;
import dev.patchbay.Ranking;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Choose by a profile or a setting, live. */
public final class Variants {
    public interface SignIn {
        String method();
    }

    @Component
    public static final class Database implements SignIn {
        @Override
        public String method() {
            return "database";
        }
    }

    @Component
    @Profile("ch")
    public static final class SwissId implements SignIn {
        @Override
        public String method() {
            return "Swiss ID";
        }
    }

    @Component
    @Ranking(-1)
    public static final class Ldap implements SignIn {
        @Override
        public String method() {
            return "LDAP";
        }
    }

    /** The best by rank, but it cannot start, so calls move on. */
    @Component
    @Ranking(5)
    public static final class SmartCard implements SignIn {
        @Activate
        void connect() {
            if (System.getProperty("card.reader") == null) {
                throw new IllegalStateException("no card reader");
            }
        }

        @Override
        public String method() {
            return "smart card";
        }
    }

    public static List<String> run(Patchbay bay) {
        SignIn signIn = bay.select(SignIn.class).proxy();
        String byDefault = signIn.method();
        bay.configure(Map.of("profiles", "ch"));
        String inSwitzerland = signIn.method();
        bay.configure(Map.of("pin.SignIn", "Ldap"));
        return List.of(byDefault, inSwitzerland, signIn.method());
    }

    private Variants() {}
}
