package dev.patchbay.format.xml;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads one record. Attributes and children are fields; a name that repeats is a list; text beside them is #text. */
final class Element {
    private static final String TEXT = "#text";

    private final XMLStreamReader xml;
    private final int longest;
    private final int line;
    private long length;

    Element(XMLStreamReader xml, int longest) {
        this.xml = xml;
        this.longest = longest;
        line = xml.getLocation().getLineNumber();
    }

    static boolean isText(XMLStreamReader xml) {
        return xml.isCharacters() || xml.getEventType() == XMLStreamConstants.CDATA;
    }

    /** Reads from the start tag at which the parser stands to its end tag. */
    Map<String, Object> fields() throws XMLStreamException, IOException {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            if (!XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI.equals(xml.getAttributeNamespace(i))) {
                add(fields, counted(xml.getAttributeLocalName(i)), counted(xml.getAttributeValue(i)));
            }
        }
        String text = "";
        StringBuilder more = null;
        while (xml.next() != XMLStreamConstants.END_ELEMENT) {
            if (xml.isStartElement()) {
                String name = counted(xml.getLocalName());
                Map<String, Object> child = fields();
                add(
                        fields,
                        name,
                        child.isEmpty() ? "" : child.size() == 1 && child.containsKey(TEXT) ? child.get(TEXT) : child);
            } else if (isText(xml) && text.isEmpty()) {
                text = counted(xml.getText());
            } else if (isText(xml)) {
                more = (more == null ? new StringBuilder(text) : more).append(counted(xml.getText()));
            }
        }
        text = more == null ? text : more.toString();
        if (!text.isBlank()) {
            fields.put(TEXT, text);
        }
        return fields;
    }

    @SuppressWarnings("unchecked") // The only lists are those made here.
    private static void add(Map<String, Object> fields, String name, Object value) {
        Object earlier = fields.putIfAbsent(name, value);
        if (earlier instanceof List<?> list) {
            ((List<Object>) list).add(value);
        } else if (earlier != null) {
            fields.put(name, new ArrayList<>(List.of(earlier, value)));
        }
    }

    private String counted(String text) throws IOException {
        length += text.length() + 2L;
        if (length > longest) {
            throw new IOException("line " + line + ": the record is longer than the limit of " + longest
                    + " characters. The records must be the children of the root.");
        }
        return text;
    }
}
