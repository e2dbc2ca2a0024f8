package dev.patchbay.consumer.deploy;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A change to a folder, which is made in whole or not at all. */
public record Edit(List<Offer> put, List<Path> deleted, List<Note> written, List<Note> erased) {
    static final Edit NONE = new Edit(List.of(), List.of(), List.of(), List.of());

    boolean isEmpty() {
        return put.isEmpty() && deleted.isEmpty() && written.isEmpty() && erased.isEmpty();
    }

    Edit plus(Edit other) {
        return other.isEmpty()
                ? this
                : new Edit(
                        both(put, other.put),
                        both(deleted, other.deleted),
                        both(written, other.written),
                        both(erased, other.erased));
    }

    private static <T> List<T> both(List<T> some, List<T> more) {
        return Stream.concat(some.stream(), more.stream()).toList();
    }

    void retain() {
        put.forEach(offer -> offer.jar().retain());
    }

    void release() {
        put.forEach(offer -> offer.jar().release());
    }
}
