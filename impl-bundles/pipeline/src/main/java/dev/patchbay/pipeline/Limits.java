package dev.patchbay.pipeline;

/** What keeps the memory of a run flat, whatever it is fed. */
final class Limits {
    static final int RECORD_CHARACTERS = 4_000_000;
    static final int COLUMNS = 1000;
    static final int TYPES = 1000;
    static final int DIGITS = 1000;
    static final int BATCH_RECORDS = 5000;

    /** Roughly the bytes that a batch may take. */
    static final long BATCH_WEIGHT = 6_000_000;

    private Limits() {}
}
