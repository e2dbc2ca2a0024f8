package dev.patchbay.store.sql;

/**
 * A column that exists.
 *
 * @param type as the database gives it, in lower case
 * @param numeric whether it turns text into numbers
 */
public record Column(String name, String type, boolean numeric, boolean hasDefault) {}
