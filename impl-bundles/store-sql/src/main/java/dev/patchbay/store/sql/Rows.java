package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Records by the columns of one statement. A value is encoded when it is asked for, which may refuse it, or ask the database about it. */
public final class Rows {
    private final DataRecord[] records;
    private final String[] fields;
    private final Dialect.Encoder[] encoders;

    Rows(DataRecord[] records, String[] fields, Dialect.Encoder[] encoders) {
        this.records = records;
        this.fields = fields;
        this.encoders = encoders;
    }

    public int size() {
        return records.length;
    }

    public int width() {
        return fields.length;
    }

    public @Nullable Object value(int row, int column) throws SQLException {
        Object value = records[row].fields().get(fields[column]);
        return value == null ? null : encoders[column].encode(records[row], value);
    }
}
