package dev.patchbay.pipeline.check;

import dev.patchbay.Selection;
import dev.patchbay.pipeline.setup.FileNames;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.SchemaLanguage;
import dev.patchbay.validation.Violation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;

/** A schema, which is loaded again whenever the provider of its language has been replaced. */
final class SchemaFile {
    private final Path file;
    private final Selection<SchemaLanguage> language;
    private Loaded loaded;

    private record Loaded(SchemaLanguage by, SchemaLanguage.Schema schema, FieldType type) {}

    SchemaFile(Path file, Plugins plugins) {
        this.file = file;
        language = plugins.byKey(
                SchemaLanguage.class,
                "schema language",
                FileNames.extension(file.toString()),
                file.toString(),
                "Give a schema whose extension is one of");
        loaded = language.call(file, SchemaFile::load);
    }

    private static Loaded load(SchemaLanguage language, Path file) {
        try {
            SchemaLanguage.Schema schema = language.load(file);
            return new Loaded(language, schema, schema.type());
        } catch (IOException | RuntimeException e) {
            throw new Stop(file.toString(), e);
        }
    }

    FieldType type() {
        return loaded.type();
    }

    private SchemaLanguage.Schema of(SchemaLanguage current) {
        if (loaded.by() != current) {
            loaded = load(current, file);
        }
        return loaded.schema();
    }

    Map<String, ?> convert(Map<String, ?> fields, SchemaLanguage.Cells cells) {
        return language.call(current -> {
            SchemaLanguage.Schema schema = of(current);
            try {
                return schema.convert(fields, cells);
            } catch (RuntimeException | StackOverflowError e) {
                throw new IllegalArgumentException("the schema " + file + " failed on it: " + e, e);
            }
        });
    }

    List<Violation> validate(DataRecord record) {
        try {
            return language.call(current -> {
                SchemaLanguage.Schema schema = of(current);
                try {
                    return schema.validate(record);
                } catch (RuntimeException | StackOverflowError e) {
                    throw new ExecutionException(e);
                }
            });
        } catch (ExecutionException e) {
            // It is caught out here, so that a trial sees it.
            return List.of(Violation.of("", "the schema " + file + " failed on it: " + e.getCause()));
        }
    }
}
