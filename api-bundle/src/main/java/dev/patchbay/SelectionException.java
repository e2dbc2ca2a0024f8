package dev.patchbay;

/** A selection has no answer: a tie in strict mode, a cycle, or one of the subclasses' causes. */
public class SelectionException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * Makes one.
     *
     * @param message what was asked, and what to change
     */
    public SelectionException(String message) {
        super(message);
    }
}
