package dev.patchbay.kotlin

import dev.patchbay.consumer.Patchbays
import dev.patchbay.micrometer.PatchbayMetrics
import io.micrometer.core.instrument.simple.SimpleMeterRegistry
import kotlin.concurrent.thread
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.async
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.runBlocking
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Assertions.assertTrue
import org.junit.jupiter.api.Timeout
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource

interface Rates {
    suspend fun rate(reply: CompletableDeferred<Int>): Int
}

/** Each through the proxy, and through callSuspending. */
@Timeout(60)
class SuspendingTest {
    private val meters = SimpleMeterRegistry()
    private val bay = Patchbays.builder(javaClass).settings(mapOf("drain.millis" to 60_000)).open()
    private val rates = bay.select<Rates>()
    private val registration = bay.register(
        Rates::class.java,
        object : Rates {
            override suspend fun rate(reply: CompletableDeferred<Int>) = reply.await()
        },
        emptyMap<String, Any>())

    init {
        PatchbayMetrics(meters).register(bay)
    }

    @AfterEach
    fun close() = bay.close()

    private suspend fun rate(proxy: Boolean, reply: CompletableDeferred<Int>) =
        if (proxy) rates.proxy().rate(reply) else rates.callSuspending { it.rate(reply) }

    private fun counts() = listOf("success", "failure").map { meters.get("patchbay.calls").tag("outcome", it).timer().count() } +
        meters.get("patchbay.inflight").gauge().value().toLong()

    @ParameterizedTest
    @ValueSource(booleans = [true, false])
    fun aSuspendedCallHoldsItsProviderAndResumesOnItsOwnDispatcher(proxy: Boolean) = runBlocking {
        val reply = CompletableDeferred<Int>()
        val answer = async(start = CoroutineStart.UNDISPATCHED) { rate(proxy, reply) to Thread.currentThread() }
        val withdrawal = thread { registration.close() }
        while (withdrawal.isAlive && withdrawal.state != Thread.State.TIMED_WAITING) Thread.onSpinWait()
        assertTrue(withdrawal.isAlive)
        assertEquals(listOf(0L, 0L, 1L), counts())
        thread { reply.complete(7) }
        assertEquals(7 to Thread.currentThread(), answer.await())
        withdrawal.join()
        assertEquals(listOf(1L, 0L, 0L), counts())
    }

    @ParameterizedTest
    @ValueSource(booleans = [true, false])
    fun aFailureOrACancellationEndsIt(proxy: Boolean) = runBlocking {
        val reply = CompletableDeferred<Int>()
        val failing = async(start = CoroutineStart.UNDISPATCHED) { runCatching { rate(proxy, reply) } }
        reply.completeExceptionally(IllegalStateException("down"))
        assertEquals("down", failing.await().exceptionOrNull()?.message)
        async(start = CoroutineStart.UNDISPATCHED) { rate(proxy, CompletableDeferred()) }.cancelAndJoin()
        assertEquals(3, rate(proxy, CompletableDeferred(3)))
        assertEquals(listOf(1L, 2L, 0L), counts())
    }
}
