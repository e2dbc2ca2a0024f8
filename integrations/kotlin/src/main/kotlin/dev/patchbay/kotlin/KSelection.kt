package dev.patchbay.kotlin

import dev.patchbay.Explanation
import dev.patchbay.Lease
import dev.patchbay.Patchbay
import dev.patchbay.Provider
import dev.patchbay.Selection
import java.util.Optional
import java.util.concurrent.CompletableFuture
import kotlin.coroutines.Continuation
import kotlin.coroutines.startCoroutine
import kotlin.coroutines.suspendCoroutine
import kotlin.reflect.KClass

/** Starts a query for the providers of [S]. No provider is created. */
inline fun <reified S : Any> Patchbay.select(): KSelection<S> = select<S>(S::class.java).asKotlin()

/** The same selection, for plain lambdas. Use it on one that was injected. */
fun <S : Any> Selection<S>.asKotlin(): KSelection<S> = KSelection(this)

/**
 * A [Selection] that takes plain lambdas. Each method does what the one of its name does there.
 *
 * Kotlin cannot infer the exception type of `Selection.call`, and prefers that member to any extension, so it takes a
 * type of its own.
 *
 * @property java the selection behind it, to hand to Java code
 * @since 1.1
 */
class KSelection<S : Any> internal constructor(val java: Selection<S>) {
    fun key(key: Any): KSelection<S> = KSelection(java.key(key))

    /** `Int::class` and the like stand for their boxes, as a type argument does. */
    fun type(vararg types: KClass<*>): KSelection<S> =
        KSelection(java.type(*Array(types.size) { types[it].javaObjectType }))

    fun exactType(type: KClass<*>): KSelection<S> = KSelection(java.exactType(type.javaObjectType))

    fun forValues(vararg values: Any): KSelection<S> = KSelection(java.forValues(*values))

    fun realValue(value: Any): Any = java.realValue(value)

    fun where(ldapFilter: String): KSelection<S> = KSelection(java.where(ldapFilter))

    fun named(vararg names: String): KSelection<S> = KSelection(java.named(*names))

    fun orElse(fallback: S): KSelection<S> = KSelection(java.orElse(fallback))

    fun requireAll(): KSelection<S> = KSelection(java.requireAll())

    fun <R> call(call: (S) -> R): R = java.call<R, Throwable> { call(it) }

    /**
     * [call] for suspend functions. The call is in flight until [block] returns, however often it suspends.
     *
     * @since 1.2
     */
    suspend fun <R> callSuspending(block: suspend (S) -> R): R = suspendCoroutine { caller ->
        val end = CompletableFuture<Unit>()
        var outcome: Result<R>? = null
        val call = call { provider ->
            block.startCoroutine(provider, Continuation(caller.context) { result ->
                outcome = result
                result.fold({ end.complete(Unit) }, end::completeExceptionally)
            })
            end
        }
        call.whenComplete { _, _ -> caller.resumeWith(outcome!!) }
    }

    fun run(action: (S) -> Unit): Unit = java.run<Throwable> { action(it) }

    fun each(action: (S) -> Unit): Int = java.each<Throwable> { action(it) }

    fun eachWithProvider(action: (S, Provider) -> Unit): Int =
        java.eachWithProvider<Throwable> { instance, provider -> action(instance, provider) }

    /** The first result that is not null, or null if all providers passed. */
    fun <R : Any> first(call: (S) -> R?): R? = java.first<R, Throwable> { Optional.ofNullable(call(it)) }.orElse(null)

    fun proxy(): S = java.proxy()

    fun lease(): Lease<S> = java.lease()

    fun providers(): List<Provider> = java.providers()

    fun explain(): Explanation = java.explain()

    override fun toString(): String = java.toString()
}
