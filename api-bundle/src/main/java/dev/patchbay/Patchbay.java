package dev.patchbay;

import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The way in to all providers. A component gets one with {@code @Reference Patchbay bay}; any other code calls
 * {@code Patchbays.open(MyApp.class)}. Thread-safe.
 */
@ProviderType
public interface Patchbay extends AutoCloseable {
    /**
     * Starts a query for the providers of a service. No provider is created.
     *
     * @param <S> the service type; for a generic interface, name its arguments in the variable that takes the result
     * @param service any interface
     * @return a live selection of all its providers
     * @throws IllegalStateException if this Patchbay is closed
     */
    <S> Selection<S> select(Class<? super S> service);

    /**
     * Adds a provider until the registration, or this Patchbay, is closed. In a framework it is a real service of the
     * caller's bundle.
     *
     * @param <S> the service type
     * @param service the interface to provide
     * @param instance the provider; annotations such as {@link Key} on its class apply
     * @param properties service properties, which override those annotations. {@code component.name} names the
     *     provider. {@code patchbay.handles} takes a class or an array of them; a lambda needs it to match any type.
     * @return the means to withdraw the provider
     * @throws IllegalArgumentException if the instance does not implement the service
     * @throws IllegalStateException if this Patchbay is closed
     */
    <S> Registration register(Class<S> service, S instance, Map<String, ?> properties);

    /**
     * Overrides settings for every caller, at once. Each call replaces the overrides that this Patchbay made before,
     * and closing it removes them.
     *
     * @param settings any of {@code profiles}, {@code disabled}, {@code exclusive}, {@code strict}, {@code directories},
     *     {@code drain.millis}, {@code grace.millis}, {@code grace.max.millis}, {@code swap.drain.millis},
     *     {@code swap.trial.percent}, {@code swap.trial.calls}, {@code swap.trial.millis} and {@code pin.<service>}
     * @throws IllegalArgumentException for an unknown setting or a malformed value; nothing is changed
     * @throws IllegalStateException if this Patchbay is closed
     */
    void configure(Map<String, ?> settings);

    /**
     * {@return the means to list, deploy and take back plugins}
     *
     * @throws IllegalStateException if this Patchbay is closed
     * @since 1.2
     */
    Plugins plugins();

    /**
     * Withdraws what was registered and configured through this Patchbay. On a plain JVM, closing the last one also
     * waits for calls in flight and deactivates all components, newest first. Its selections must not be used
     * afterwards. Leave an injected Patchbay open: it is closed for you. Closing twice does nothing.
     */
    @Override
    void close();
}
