package dev.watchpot;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import java.io.File;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.monitor.FileAlterationListener;

/** Tells a commons-io listener of events in the terms that it knows. */
record CommonsIoAdapter(FileAlterationListener listener) implements Listener {
  @Override
  public void onEvent(Event event) {
    boolean folder = event.kind().equals(Optional.of(Event.Kind.DIRECTORY));
    Consumer<File> create = folder ? listener::onDirectoryCreate : listener::onFileCreate;
    Consumer<File> change = folder ? listener::onDirectoryChange : listener::onFileChange;
    Consumer<File> delete = folder ? listener::onDirectoryDelete : listener::onFileDelete;
    var file = new File(event.path().toString());
    switch (event.type()) {
      case CREATED -> create.accept(file);
      case MODIFIED -> change.accept(file);
      case DELETED -> delete.accept(file);
      case MOVED -> {
        delete.accept(new File(event.from().orElseThrow().toString()));
        create.accept(file);
      }
      default -> {}
    }
  }
}
