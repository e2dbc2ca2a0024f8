package dev.patchbay.format.xml;

import dev.patchbay.record.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The elements that --at names. One with attributes and no child is a record, or an empty list of records: the others show which. */
final class Siblings {
    private static final int MOST_HELD = 1000;

    private final Format.Sink sink;
    private final boolean named;
    private final List<Childless> held = new ArrayList<>();
    private boolean records;
    private boolean lists;
    private boolean noted;

    private record Childless(String name, int line, Map<String, Object> fields) {}

    /** It is named unless it is the root, for want of --at. */
    Siblings(Format.Sink sink, boolean named) {
        this.sink = sink;
        this.named = named;
    }

    boolean areNamed() {
        return named;
    }

    /** Whether one has been found to be a record, so that the others are too, whatever they hold. */
    boolean areKnownRecords() {
        return named && records && !lists;
    }

    void childless(String name, int line, Map<String, Object> fields) {
        if (named && !fields.isEmpty()) {
            held.add(new Childless(name, line, fields));
            if (records || fields.containsKey(Element.TEXT) || (held.size() == MOST_HELD && !lists)) {
                areRecords();
            } else if (lists) {
                holdRecords();
            }
        }
    }

    /** Some as records and some as lists of them would be no table at all. */
    void demandOneShape(String name, int line) throws IOException {
        if (named && records && lists) {
            throw new IOException(
                    "line " + line + ": some <" + name
                            + "> hold values, and others records. If each is a record, give --at their parent; else give --type-field '#name'.");
        }
    }

    void areRecords() {
        records = true;
        held.forEach(element -> sink.textRecord(element.line, element.fields));
        held.clear();
    }

    void noteAttributes(String name) {
        if (!noted) {
            noted = true;
            sink.note("the children of <" + name
                    + "> are the records, so its attributes are left out; to make it the record, give --at its parent");
        }
    }

    void holdRecords() {
        for (Childless element : held) {
            if (!isAList(element)) {
                sink.malformed(
                        element.line,
                        element.fields.toString(),
                        "<" + element.name
                                + "> has only attributes, and others hold records. If each is a record itself, give --at their parent");
            } else {
                sink.note("<" + element.name
                        + "> is taken to be a list of records, so one with nothing but attributes gives none");
            }
        }
        lists = true;
        held.clear();
    }

    /** It is named like one, or has nothing to say but that it has 0 of something. */
    private static boolean isAList(Childless element) {
        return element.fields.containsValue("0")
                && (element.fields.size() == 1 || element.name.matches("(?i).*(s|list)"))
                && element.fields.keySet().stream()
                        .anyMatch(name -> name.matches("(?i).*(count|total|size|length|num).*"));
    }

    void end() {
        if (held.size() == 1 && isAList(held.get(0))) {
            holdRecords();
        }
        areRecords();
    }
}
