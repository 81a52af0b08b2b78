// SPDX-License-Identifier: GPL-2.0-or-later
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Takes a text file and a count. It keeps that many documents, and renders one for each number that it reads. */
public final class Records {
    /** A document takes about 4 KiB of the heap: its body, and small objects that point to each other. */
    private record Document(int id, String body, List<Note> notes) {}

    private record Note(long time, String author) {}

    private static final int BODY = 2600;
    private static final int NOTES = 16;

    private static Document compose(String text, int id, long time) {
        int start = (int) (id * (long) BODY % (text.length() - BODY));
        List<Note> notes = new ArrayList<>(NOTES);
        for (int i = 0; i < NOTES; i++) {
            notes.add(new Note(time + i, text.substring(start + 100 * i, start + 100 * i + 12)));
        }
        return new Document(id, text.substring(start, start + BODY), notes);
    }

    private static String render(Document document) {
        StringBuilder page = new StringBuilder(BODY + 40 * NOTES).append(document.body());
        for (Note note : document.notes()) {
            page.append(note.author()).append(note.time());
        }
        return page.toString();
    }

    public static void main(String[] arguments) throws IOException {
        String text = Files.readString(Path.of(arguments[0]), StandardCharsets.ISO_8859_1);
        int count = Integer.parseInt(arguments[1]);
        Map<Integer, Document> documents = new HashMap<>();
        for (int id = 0; id < count; id++) {
            documents.put(id, compose(text, id, id));
        }

        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        long served = 0;
        for (String line; (line = requests.readLine()) != null; served++) {
            // The popular documents lie all over the heap, and one request in twenty rewrites its document.
            int id = (int) (Long.parseLong(line) * 1000003 % count);
            if (served % 20 == 0) {
                documents.put(id, compose(text, id, served));
            }
            Document document = documents.get(id);
            System.out.println(document.id() == id && render(document).length() > BODY ? "ok" : "bad");
        }
    }
}
