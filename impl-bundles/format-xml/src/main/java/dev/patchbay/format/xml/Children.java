package dev.patchbay.format.xml;

import dev.patchbay.record.Format;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamReader;

/**
 * Decides whether the children of one element are records, or the fields of one. It holds them back until that is plain: one
 * with parts has come twice, or the element has ended.
 */
final class Children {
    private static final int MOST_HELD = 1000;

    private final Format.Input input;
    private final Format.Sink sink;
    private final boolean typedByName;
    private final String parent;
    private final int line;
    private final Map<String, Object> attributes;
    private final List<Element> held = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private long length;
    private long values;
    private boolean records;

    /** Whether it is known to be one record: by its siblings, or since the schema has one of its attributes. */
    private final boolean whole;

    private final Siblings siblings;
    private final StringBuilder text = new StringBuilder();
    private int textLine;

    /** For the element at whose start tag the parser stands. */
    Children(XMLStreamReader xml, Format.Input input, Format.Sink sink, Siblings siblings) {
        this.siblings = siblings;
        this.input = input;
        this.sink = sink;
        typedByName = input.option("type-field").equals(Optional.of("#name"));
        parent = xml.getLocalName();
        line = xml.getLocation().getLineNumber();
        attributes = Element.attributes(xml);
        records = typedByName;
        whole = siblings.areKnownRecords()
                || (siblings.areNamed() && attributes.keySet().stream().anyMatch(input::expects));
    }

    /** Text is a record's own only in an element that --at names, and that has no children. */
    void add(String piece, int at) {
        textLine = text.isEmpty() ? at : textLine;
        text.append(piece);
        if (!names.isEmpty() || !siblings.areNamed() || text.length() > input.maxRecordLength()) {
            rejectText();
        }
    }

    private void rejectText() {
        if (!text.toString().isBlank()) {
            sink.malformed(
                    textLine, text.toString().strip(), "it is text between the records. Put it inside an element");
        }
        text.setLength(0);
    }

    void add(Element child) {
        rejectText();
        held.add(child);
        length += child.length;
        values += child.values;
        boolean repeats = names.size() > MOST_HELD || !names.add(child.name);
        records |= (!whole && ((repeats && !child.isLeaf() && !child.fields.isEmpty()) || held.size() == MOST_HELD))
                || length > input.maxRecordLength()
                || values > input.maxRecordValues();
        if (records) {
            release();
        }
    }

    /** The element has ended. */
    void end() {
        if (names.isEmpty()) {
            if (!text.toString().isBlank()) {
                attributes.put(Element.TEXT, text.toString());
            }
            if (typedByName && !attributes.isEmpty()) {
                attributes.put("#name", parent);
            }
            siblings.childless(parent, line, attributes);
            return;
        }
        if (records || (!whole && holdsRecords())) {
            release();
            return;
        }
        held.forEach(child -> Element.add(attributes, child.name, Element.value(child.fields)));
        held.clear();
        sink.note(
                "<" + parent
                        + "> is taken to be one record, since it holds values; --at names an element whose children are the records");
        siblings.areRecords();
        sink.textRecord(line, attributes);
    }

    private boolean holdsRecords() {
        return held.stream().noneMatch(Element::isLeaf)
                || (names.size() < 2 && held.size() > 1)
                || (held.size() == 1
                        && ((attributes.isEmpty() && held.get(0).fields.size() > 1) || isListOf(held.get(0).name)));
    }

    /** Whether the element is named like a list of such a child, as rates, rateList and entries are. */
    private boolean isListOf(String child) {
        String stem = child.toLowerCase(Locale.ROOT).replaceFirst("y$", "");
        return parent.toLowerCase(Locale.ROOT).matches(".*" + Pattern.quote(stem) + "(i?e?s|y?[-_]?(list|set))")
                || (held.get(0).fields.size() > 1 && parent.matches("(?i).*[^s]s|.*list|root|data|feed|export"));
    }

    /** Hands on, as records, those that are held back. */
    void release() {
        if (!held.isEmpty()) {
            siblings.holdRecords();
            if (siblings.areNamed() && !attributes.isEmpty()) {
                siblings.noteAttributes(parent);
            }
        }
        List<Element> due = List.copyOf(held);
        held.clear();
        for (Element child : due) {
            if (typedByName) {
                child.fields.put("#name", child.name);
            }
            if (names.size() > 1 && child.fields.size() == 1 && child.isLeaf()) {
                sink.malformed(
                        child.line,
                        String.valueOf(child.fields.get(Element.TEXT)),
                        "<" + child.name
                                + "> is a lone value among other elements, and would lose its name. Give --type-field '#name' to keep it");
            } else {
                sink.textRecord(child.line, child.fields);
            }
        }
    }
}
