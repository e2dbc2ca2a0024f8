package dev.patchbay;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * An immutable, thread-safe, live query for the providers of one service. Keep it in a field: every call sees the
 * providers and settings of that moment.
 *
 * <p>Among the providers that match, a pinned one wins; then the one for the more specific type; then the higher rank;
 * then one with a profile; then the first by name. The order of installation never matters.
 *
 * <p>A provider is created by the first call that needs it, and is not deactivated while a call is inside it. Do not
 * let the instance escape from the lambda. If its provider is away for an update, a call blocks uninterruptibly until
 * it is back, or until the grace period has passed with no bundle changing. Exceptions from the lambda pass through
 * unwrapped.
 *
 * @param <S> the service type
 */
@ProviderType
public interface Selection<S> {
    /**
     * Keeps the providers that have a key. Called twice, it keeps those that have both.
     *
     * @param key an enum matches by its name, anything else by its text
     * @return the narrower selection
     */
    Selection<S> key(Object key);

    /**
     * Keeps the providers that take a type or one of its supertypes. Replaces any types given before.
     *
     * @param type the argument's class, which is held weakly
     * @return the narrower selection
     */
    Selection<S> type(Class<?> type);

    /**
     * Like {@link #type(Class)}, for two arguments.
     *
     * @param first the first argument's class
     * @param second the second argument's class
     * @return the narrower selection
     */
    Selection<S> type(Class<?> first, Class<?> second);

    /**
     * Like {@link #type(Class)}, for any number of arguments. A provider that declares fewer types does not match.
     *
     * @param types one class for each argument
     * @return the narrower selection
     */
    Selection<S> type(Class<?>... types);

    /**
     * Keeps the providers that declare this very type, and not those of its supertypes. That suits a service that makes a
     * {@code T}, such as {@code Parser<T>}. Replaces any types given before.
     *
     * @param type the class, which is held weakly
     * @return the narrower selection
     * @since 1.1
     */
    Selection<S> exactType(Class<?> type);

    /**
     * Looks behind a stand-in, for a lambda that captures a value rather than take it as its argument.
     *
     * @param value not null
     * @return what a {@link TypeResolver} gives for it, else the value itself
     * @since 1.1
     */
    Object realValue(Object value);

    /**
     * Narrows by a value's class: the one that a {@link TypeResolver} gives, else its own.
     *
     * @param value not null
     * @return the narrower selection
     */
    Selection<S> forValues(Object value);

    /**
     * Like {@link #forValues(Object)}, for two values.
     *
     * @param first not null
     * @param second not null
     * @return the narrower selection
     */
    Selection<S> forValues(Object first, Object second);

    /**
     * Like {@link #forValues(Object)}, for any number of values.
     *
     * @param values none null. An array of a narrower type than {@code Object[]} counts as one value.
     * @return the narrower selection
     */
    Selection<S> forValues(Object... values);

    /**
     * Keeps the providers whose {@linkplain Provider#properties properties} match a filter.
     *
     * @param ldapFilter an OSGi filter, such as {@code (region=eu)}. Escape {@code \ * ( )} in users' text.
     * @return the narrower selection
     * @throws IllegalArgumentException if the filter is malformed
     */
    Selection<S> where(String ldapFilter);

    /**
     * Keeps the providers that have one of the given names.
     *
     * @param names provider names, or simple class names where they are unique within the service
     * @return the narrower selection
     */
    Selection<S> named(String... names);

    /**
     * Sets what is called when no provider matches, and last of all by {@link #first}. It is not decorated.
     *
     * @param fallback the last resort
     * @return the selection with that fallback
     */
    Selection<S> orElse(S fallback);

    /**
     * Makes {@link #each} all or nothing, for checks that must not be skipped. If a provider that matches is broken, is
     * missing, or lacks a mandatory reference, {@code each} throws and calls nobody; or nobody more, if that comes about
     * while it runs. One that lacks its required configuration is off: it is passed over, with one warning. A jar of
     * the plugins folder that could not be used at the start, and of which no other version runs, counts as broken.
     *
     * @return the selection with that rule. Its other methods are unchanged.
     * @since 1.1
     */
    Selection<S> requireAll();

    /**
     * Calls the best provider. If it cannot be created, the next is taken, and a later call tries it again. If the result
     * is a {@link java.util.concurrent.CompletionStage}, or one of Reactor's Mono and Flux, the call counts as in flight until that completes. A stream or an
     * iterator does not: take a {@link #lease} while you read it.
     *
     * @param <R> the result
     * @param <X> what the call throws
     * @param call what to do with the provider
     * @return what the call returned
     * @throws X if the call throws it
     * @throws NoProviderException if none matches, or a pin cannot be met
     * @throws SelectionException on a tie in strict mode
     */
    <R extends @Nullable Object, X extends Throwable> R call(Call<S, R, X> call) throws X;

    /**
     * Like {@link #call(Call)}, with an argument, so that the lambda need not capture it.
     *
     * @param <A> the argument
     * @param <R> the result
     * @param <X> what the call throws
     * @param argument handed to the lambda
     * @param call what to do with the provider
     * @return what the call returned
     * @throws X if the call throws it
     */
    <A extends @Nullable Object, R extends @Nullable Object, X extends Throwable> R call(
            A argument, CallWith<S, A, R, X> call) throws X;

    /**
     * Like {@link #call(Call)}, without a result.
     *
     * @param <X> what the action throws
     * @param action what to do with the provider
     * @throws X if the action throws it
     */
    <X extends Throwable> void run(Action<S, X> action) throws X;

    /**
     * Like {@link #run(Action)}, with an argument, so that the lambda need not capture it.
     *
     * @param <A> the argument
     * @param <X> what the action throws
     * @param argument handed to the lambda
     * @param action what to do with the provider
     * @throws X if the action throws it
     */
    <A extends @Nullable Object, X extends Throwable> void run(A argument, ActionWith<S, A, X> action) throws X;

    /**
     * Calls all providers, best first except where {@link RunsBefore} and {@link RunsAfter} say otherwise. Pins do not
     * apply. It goes on after a failure, and throws once at the end.
     *
     * @param <X> what the action throws
     * @param action what to do with each provider
     * @return how many were called, which may be 0
     * @throws X the first checked exception, if there was one. The {@link ProviderFailureException} that names every
     *     failure is then its suppressed exception.
     * @throws ProviderFailureException if an action threw, or a provider that matches is broken, or is missing after an
     *     update
     * @throws SelectionException if the order has a cycle; nothing was called
     */
    <X extends Throwable> int each(Action<S, X> action) throws X;

    /**
     * Like {@link #each(Action)}, with an argument, so that the lambda need not capture it.
     *
     * @param <A> the argument
     * @param <X> what the action throws
     * @param argument handed to the lambda
     * @param action what to do with each provider
     * @return how many were called
     * @throws X as for {@link #each(Action)}
     */
    <A extends @Nullable Object, X extends Throwable> int each(A argument, ActionWith<S, A, X> action) throws X;

    /**
     * Like {@link #each(Action)}, and tells the action which provider it has.
     *
     * @param <X> what the action throws
     * @param action what to do with each provider
     * @return how many were called
     * @throws X as for {@link #each(Action)}
     */
    <X extends Throwable> int eachWithProvider(ActionWith<S, Provider, X> action) throws X;

    /**
     * Calls providers in the order of {@link #each(Action)} until one gives a result. Broken ones are passed over.
     *
     * @param <R> the result
     * @param <X> what the call throws
     * @param call returns an empty Optional to pass
     * @return the first result, or empty if all passed
     * @throws X if a call throws it; later providers are not asked
     */
    <R, X extends Throwable> Optional<R> first(Call<S, Optional<R>, X> call) throws X;

    /**
     * Like {@link #first(Call)}, with an argument, so that the lambda need not capture it.
     *
     * @param <A> the argument
     * @param <R> the result
     * @param <X> what the call throws
     * @param argument handed to the lambda
     * @param call returns an empty Optional to pass
     * @return the first result, or empty if all passed
     * @throws X if a call throws it
     */
    <A extends @Nullable Object, R, X extends Throwable> Optional<R> first(
            A argument, CallWith<S, A, Optional<R>, X> call) throws X;

    /**
     * {@return an instance whose every method is a {@link #call(Call)}} It creates nothing until a method of the
     * service is called; {@code equals}, {@code hashCode} and {@code toString} are its own.
     */
    S proxy();

    /**
     * {@return the best provider, held until the lease is closed}
     *
     * @throws NoProviderException if none matches, or a pin cannot be met
     */
    Lease<S> lease();

    /** {@return the providers that match and are not known to be broken, best first} None is created. */
    List<Provider> providers();

    /** {@return why each provider of the service is first, behind or out} None is created. */
    Explanation explain();

    /**
     * A use of a provider that has a result.
     *
     * @param <S> the service type
     * @param <R> the result
     * @param <X> what it throws
     */
    @ConsumerType
    @FunctionalInterface
    interface Call<S, R extends @Nullable Object, X extends Throwable> {
        /** Uses the provider, which is valid until this returns. */
        R apply(S provider) throws X;
    }

    /**
     * A use of a provider that has an argument and a result.
     *
     * @param <S> the service type
     * @param <A> the argument
     * @param <R> the result
     * @param <X> what it throws
     */
    @ConsumerType
    @FunctionalInterface
    interface CallWith<S, A extends @Nullable Object, R extends @Nullable Object, X extends Throwable> {
        /** Uses the provider, which is valid until this returns. */
        R apply(S provider, A argument) throws X;
    }

    /**
     * A use of a provider that has no result.
     *
     * @param <S> the service type
     * @param <X> what it throws
     */
    @ConsumerType
    @FunctionalInterface
    interface Action<S, X extends Throwable> {
        /** Uses the provider, which is valid until this returns. */
        void accept(S provider) throws X;
    }

    /**
     * A use of a provider that has an argument and no result.
     *
     * @param <S> the service type
     * @param <A> the argument
     * @param <X> what it throws
     */
    @ConsumerType
    @FunctionalInterface
    interface ActionWith<S, A extends @Nullable Object, X extends Throwable> {
        /** Uses the provider, which is valid until this returns. */
        void accept(S provider, A argument) throws X;
    }
}
