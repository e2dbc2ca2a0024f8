package dev.patchbay.bench.api;

/** The service that is picked by one type, or by two. */
public interface Typed<A, B> {
    int apply(Object value);
}
