// Runs Neo4j until a file appears, and then lets it shut down in good order. Windows has no signal for that.
// The Java that comes with Coterie has no compiler, so the class is shipped too. `make launcher` makes it again.

import java.io.File;
import java.util.Arrays;

public final class Stoppable extends Thread {
    /** Takes Neo4j's main class and its arguments. The file is called "stop", and lies in the working folder. */
    public static void main(String[] arguments) throws Exception {
        Thread watcher = new Stoppable();
        watcher.setDaemon(true);
        watcher.start();
        Object others = Arrays.copyOfRange(arguments, 1, arguments.length);
        Class.forName(arguments[0]).getMethod("main", String[].class).invoke(null, others);
    }

    @Override
    public void run() {
        try {
            while (!new File("stop").exists()) {
                Thread.sleep(100);
            }
        } catch (InterruptedException ending) {
            return;
        }
        // This runs Neo4j's own shutdown hook, as SIGTERM would.
        System.exit(0);
    }
}
