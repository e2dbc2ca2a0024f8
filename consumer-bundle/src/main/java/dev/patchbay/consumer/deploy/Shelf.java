package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import java.io.IOException;
import java.nio.file.Path;

/** Where a deployer's jars lie. */
public interface Shelf {
    Path folder();

    /** Reads a jar from anywhere. The caller must release it. */
    PluginJar read(Path file) throws Refusal;

    /** A number for jars that arrive now. */
    long nextLook();

    /** Offers at once what has changed in the folder. */
    void catchUp();

    /** Waits until a start would no longer take a new jar to have come with those of the last edit. */
    void awaitQuiet();

    /** Changes the files, and offers them anew. The deployer's lock must not be held. */
    void apply(Edit edit) throws IOException;
}
