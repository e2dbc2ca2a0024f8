package dev.patchbay.validator.schema;

import static java.util.Objects.requireNonNullElse;

import com.networknt.schema.AbsoluteIri;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.resource.InputStreamSource;
import dev.patchbay.Key;
import dev.patchbay.record.SchemaLanguage;
import dev.patchbay.validation.Violation;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Loads JSON Schemas: draft 2020-12, unless they name another. They may refer to files, and never to the network. */
@Component
@Key("json")
public final class JsonSchemaLanguage implements SchemaLanguage {
    private static final String DRAFT = "https://json-schema.org/draft/2020-12/schema";

    @Override
    public Schema load(Path file) throws IOException {
        JsonMapper json = JsonMapper.builder()
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .build();
        try {
            JsonNode document = json.readTree(Files.readAllBytes(file));
            SchemaRegistry registry = SchemaRegistry.withDefaultDialect(
                    SpecificationVersion.DRAFT_2020_12, builder -> builder.nodeReader(reader -> reader.jsonMapper(json))
                            .schemaRegistryConfig(SchemaRegistryConfig.builder()
                                    .formatAssertionsEnabled(true)
                                    .locale(Locale.ENGLISH)
                                    .build())
                            .schemaLoader(loader ->
                                    loader.resourceLoaders(loaders -> loaders.add(iri -> open(iri, file, document)))));
            if (!document.isObject() && !document.isBoolean()) {
                throw new IOException("it is no JSON Schema, which is an object such as {\"properties\": {...}}.");
            }
            List<Violation> faults = JsonSchema.check(
                    registry.getSchema(
                            SchemaLocation.of(document.path("$schema").asString(DRAFT))),
                    document);
            if (!faults.isEmpty()) {
                throw new IOException("it is no valid JSON Schema: " + faults.get(0) + ".");
            }
            com.networknt.schema.Schema schema = registry.getSchema(
                    SchemaLocation.of(file.toAbsolutePath().toUri().toString()), document);
            schema.initializeValidators();
            return new JsonSchema(schema, Types.of(schema));
        } catch (JacksonException e) {
            throw new IOException(
                    "it is not JSON"
                            + (e.getLocation() == null
                                    ? ""
                                    : ", at line " + e.getLocation().getLineNr()) + ": "
                            + e.getOriginalMessage().replaceFirst("(?s) \\(start marker.*", ""),
                    e);
        } catch (RuntimeException | StackOverflowError e) {
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            throw new IOException(
                    "it is no valid JSON Schema: " + requireNonNullElse(root.getMessage(), "its references never end"),
                    e);
        }
    }

    /** Finds what a schema refers to. Under the schema's own {@code $id}, that is the file beside it. */
    private static InputStreamSource open(AbsoluteIri iri, Path file, JsonNode document) {
        String address = iri.toString();
        String id = document.path("$id").asString("");
        String folder = id.substring(0, id.lastIndexOf('/') + 1);
        return () -> {
            Path local = address.matches("file:(///|/)[^/].*")
                    ? Path.of(URI.create(address))
                    : !folder.isEmpty() && address.startsWith(folder)
                            ? file.resolveSibling(address.substring(folder.length()))
                            : null;
            if (local == null || !Files.isRegularFile(local)) {
                throw new IOException(
                        "it refers to " + address
                                + (address.startsWith("file:")
                                        ? ", which is missing."
                                        : ", which is not fetched. Save it beside the schema, and refer to it by its file name."));
            }
            return Files.newInputStream(local);
        };
    }
}
