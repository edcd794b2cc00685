package io.simplexq.loadgen.input.trace;

import static java.util.Objects.requireNonNullElse;

import io.simplexq.loadgen.input.table.LineFormat;
import io.simplexq.loadgen.input.text.FileHead;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The common and combined logs of Apache and nginx: {@code client - user [time] "request" status
 * bytes ...}. A key is the request's URL, after the virtual host if the line starts with one.
 */
final class HttpAccessLog implements LineFormat {
  private static final Pattern ENTRY =
      Pattern.compile(
          "([^\t\";]{0,500}?)\\[(\\d\\d/\\w{3}/\\d{4}:[^\\]]{8,30}+|\\d{4}-\\d\\d-\\d\\dT[^\\]]{8,30}+)\\]"
              + "[^\"]{0,200}+\"((?:[^\"\\\\]++|\\\\.)*+)\"(?!\\w)(?:\\s++(\\d{3})\\s++(\\d++|-))?");
  private static final Pattern REQUEST =
      Pattern.compile("([A-Za-z-]++) ++(\\S.*?)(?: HTTP/[\\d.]++)?");
  private static final Pattern CLIENT =
      Pattern.compile("(?:([\\w.-]++:\\d++) (?=\\S++ \\S++ \\S))?([^\\s,]*+)");

  static boolean matches(FileHead head) {
    return head.hasMany(ENTRY);
  }

  @Override
  public List<String> columns() {
    return List.of("time", "key", "method", "path", "status", "bytes", "client", "host");
  }

  @Override
  public @Nullable List<String> cells(String line) {
    Matcher entry = ENTRY.matcher(line);
    if (!entry.lookingAt()) {
      return null;
    }
    // Servers also log what was no HTTP request, such as "-" or the bytes of a TLS handshake.
    Matcher request = REQUEST.matcher(entry.group(3));
    boolean valid = request.matches();
    String url = valid ? request.group(2) : "-";
    Matcher client = CLIENT.matcher(entry.group(1));
    String host = client.lookingAt() ? requireNonNullElse(client.group(1), "") : "";
    int query = url.indexOf('?');
    return List.of(
        entry.group(2),
        host + url,
        valid ? request.group(1) : "malformed",
        query < 0 ? url : url.substring(0, query),
        requireNonNullElse(entry.group(4), ""),
        requireNonNullElse(entry.group(5), ""),
        client.group(2),
        host);
  }
}
