package dev.patchbay.consumer.core;

/** The changing set of providers under one interface name. Written under the engine's lock, read under none. */
final class Service {
    volatile Snapshot snapshot = new Snapshot();

    /** Whether anybody has looked. Changes to the many services that nobody selects outdate no plan. */
    volatile boolean watched;
}
