package dev.patchbay.record;

import dev.patchbay.validation.Validator;
import java.io.IOException;
import java.nio.file.Path;
import org.osgi.annotation.versioning.ConsumerType;

/** Loads one kind of schema file. Its keys are the file extensions that it takes, in lower case. Must be thread-safe. */
@ConsumerType
public interface SchemaLanguage {
    /**
     * Loads a schema. The pipeline uses it only while it holds this provider, and loads it again after an update.
     *
     * @throws IOException if the file is unreadable or no valid schema. The user sees its name and the message.
     */
    Schema load(Path file) throws IOException;

    /** A loaded schema. */
    @ConsumerType
    interface Schema extends Validator<DataRecord> {
        /** {@return the type of a whole record} */
        FieldType type();
    }
}
