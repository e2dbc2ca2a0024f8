package dev.patchbay.cookbook;

import dev.patchbay.Key;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Pick by name or enum. */
public final class ByName {
    public interface Command {
        String reply();
    }

    public enum Button {
        HELP
    }

    @Component
    @Key({"help", "?", "HELP"})
    public static final class Help implements Command {
        @Override
        public String reply() {
            return "Try: export pdf";
        }
    }

    @Component
    @Key({"export", "pdf"})
    public static final class ExportPdf implements Command {
        @Override
        public String reply() {
            return "Here is your PDF";
        }
    }

    public static List<String> run(Patchbay bay) {
        Selection<Command> commands = bay.select(Command.class);
        return List.of(
                commands.key("?").call(Command::reply),
                commands.key(Button.HELP).call(Command::reply),
                commands.key("export").key("pdf").call(Command::reply));
    }

    public static String answer(Patchbay bay, String typed) {
        try {
            return bay.select(Command.class).key(typed).call(Command::reply);
        } catch (NoProviderException e) {
            return e.toString();
        }
    }

    private ByName() {}
}
