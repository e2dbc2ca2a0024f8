package dev.patchbay.store.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/** The tables of a database, or the columns of a table. Two different names never lead to one of them. */
public final class Names {
    private static final int STEM_BYTES = 50;

    private final Dialect dialect;
    private final boolean tables;
    private final Consumer<String> notes;
    private final Set<String> exact = new HashSet<>();
    private final Set<String> folded = new HashSet<>();

    Names(Dialect dialect, boolean tables, Consumer<String> notes) {
        this.dialect = dialect;
        this.tables = tables;
        this.notes = notes;
    }

    public static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    /** Whether it is new. */
    boolean add(String name) {
        folded.add(dialect.folded(name));
        return exact.add(name);
    }

    /** The name itself if it can be used; otherwise its start and a checksum, which is the same in every run. */
    String of(String wanted) {
        if (exact.contains(wanted)) {
            return wanted;
        }
        boolean clashes = folded.contains(dialect.folded(wanted));
        if (!clashes && !wanted.isEmpty() && wanted.indexOf('\0') < 0 && !dialect.isUnusable(wanted, tables)) {
            return wanted;
        }
        CharBuffer rest = CharBuffer.wrap(wanted.replace('\0', '_'));
        UTF_8.newEncoder().encode(rest, ByteBuffer.allocate(STEM_BYTES), true);
        CRC32 checksum = new CRC32();
        checksum.update(wanted.getBytes(UTF_8));
        String alias = rest.flip() + "_" + HexFormat.of().toHexDigits((int) checksum.getValue());
        alias = dialect.isUnusable(alias, tables) ? "_" + alias : alias;
        notes.accept("\"" + wanted + "\" is stored in the " + (tables ? "table" : "column") + " \"" + alias
                + "\", since the database "
                + (clashes ? "cannot tell it from a name in another letter case" : "cannot take that name as it is"));
        return alias;
    }
}
