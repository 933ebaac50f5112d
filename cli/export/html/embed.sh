#!/bin/sh
# Prints the C source of the page's style and script, each as an array of its lines.
set -eu

echo '#include "cli/export/html/page.h"'
for name in page.css map.js; do
    echo "const char *const $(echo $name | tr . _)[] = {"
    sed 's/[\\"?]/\\&/g; s/.*/"&",/' "$(dirname "$0")/$name"
    echo 'NULL};'
done
