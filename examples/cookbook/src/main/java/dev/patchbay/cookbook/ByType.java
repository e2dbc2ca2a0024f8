package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import org.osgi.service.component.annotations.Component;

/** Pick by the argument's class. */
public final class ByType {
    public interface Message {}

    public record Mail(String address) implements Message {}

    public record Sms(String number) implements Message {}

    public interface Sender<M extends Message> {
        String send(M message);
    }

    @Component
    public static final class MailSender implements Sender<Mail> {
        @Override
        public String send(Mail mail) {
            return "mailed to " + mail.address();
        }
    }

    @Component
    public static final class Outbox implements Sender<Message> {
        @Override
        public String send(Message message) {
            return "queued " + message;
        }
    }

    public static String send(Patchbay bay, Message message) {
        Selection<Sender<Message>> senders = bay.select(Sender.class);
        return senders.forValues(message).call(message, Sender::send);
    }

    private ByType() {}
}
