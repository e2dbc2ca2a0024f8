package dev.patchbay.bench;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The orders, through their schema into SQLite, by the pipeline's libraries and in its batches, with no plugins. */
public final class StraightLine {
    public static void main(String[] files) throws Exception {
        Schema schema = SchemaRegistry.withDefaultDialect(
                        SpecificationVersion.DRAFT_2020_12,
                        registry -> registry.schemaRegistryConfig(SchemaRegistryConfig.builder()
                                .formatAssertionsEnabled(true)
                                .build()))
                .getSchema(Files.readString(Path.of(files[1])));
        org.sqlite.SQLiteConfig config = new org.sqlite.SQLiteConfig();
        config.setGetGeneratedKeys(false);
        try (CsvReader<CsvRecord> csv = CsvReader.builder().ofCsvRecord(Path.of(files[0]));
                Connection db = config.createConnection("jdbc:sqlite:" + files[2])) {
            db.setAutoCommit(false);
            db.createStatement()
                    .execute(
                            "CREATE TABLE orders (id INTEGER, sku TEXT, item TEXT, quantity INTEGER, price REAL, ordered TEXT, paid BOOLEAN)");
            PreparedStatement insert = db.prepareStatement("INSERT INTO orders VALUES (?, ?, ?, ?, ?, ?, ?)");
            csv.skipLines(1);
            int rows = 0;
            for (CsvRecord row : csv) {
                long id = Long.parseLong(row.getField(0));
                long quantity = Long.parseLong(row.getField(3));
                BigDecimal price = new BigDecimal(row.getField(4));
                boolean paid = Boolean.parseBoolean(row.getField(6));
                ObjectNode order = JsonNodeFactory.instance
                        .objectNode()
                        .put("id", id)
                        .put("sku", row.getField(1))
                        .put("item", row.getField(2))
                        .put("quantity", quantity)
                        .put("price", price)
                        .put("ordered", row.getField(5))
                        .put("paid", paid);
                if (!schema.validate(order).isEmpty()) {
                    throw new IllegalStateException("Not valid: " + order);
                }
                insert.setLong(1, id);
                insert.setString(2, row.getField(1));
                insert.setString(3, row.getField(2));
                insert.setLong(4, quantity);
                insert.setDouble(5, price.doubleValue());
                insert.setString(6, row.getField(5));
                insert.setBoolean(7, paid);
                insert.addBatch();
                if (++rows % 5000 == 0) {
                    insert.executeBatch();
                    db.commit();
                }
            }
            insert.executeBatch();
            db.commit();
        }
    }
}
