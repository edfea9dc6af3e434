#include "io/xdmf_text.h"

#include "io/json.h"
#include "io/moments.h"
#include "io/shear.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *base_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *xdmf_obstacle(const char *h5_name) {
    const char *base = base_of(h5_name);
    json_t *decoded = json_string(base);
    if (!decoded) return "bytes that are not UTF-8";
    json_decref(decoded);
    for (const char *letter = base; *letter; letter++)
        if ((unsigned char)*letter < ' ') return "a control character";
    if (strstr(base, "\xef\xbf\xbe") || strstr(base, "\xef\xbf\xbf"))
        return "a character that XML forbids";
    if (base[0] == ' ') return "a leading space";
    return strchr(base, ':') ? "a colon" : NULL;
}

static void print_array(FILE *xml, const char *shape, const char *h5_name, const char *path) {
    const bool bytes = strcmp(path, HIDDEN_PATH) == 0;
    fprintf(
        xml,
        "        <DataItem Dimensions=\"%s\" NumberType=\"%s\" Precision=\"%d\" Format=\"HDF\">",
        shape, bytes ? "UChar" : "Float", bytes ? 1 : 8);
    for (const char *letter = base_of(h5_name); *letter; letter++) {
        if (strchr("&<>", *letter))
            fprintf(xml, "&#%d;", *letter);
        else
            fputc(*letter, xml);
    }
    fprintf(xml, ":%s</DataItem>\n", path);
}

static void print_field(FILE *xml, const char *shape, const char *h5_name, const char *path) {
    fprintf(xml, "      <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n",
            strcmp(path, HIDDEN_PATH) == 0 ? "vtkGhostType" : base_of(path));
    print_array(xml, shape, h5_name, path);
    fputs("      </Attribute>\n", xml);
}

/* A plate is a 3D mesh of one layer, since VTK's reader would put a 2D one in the y-z plane. */
static void print_grid(FILE *xml, const char *h5_name, const xdmf_content *content, int shapes) {
    const int64_t *nodes = content->nodes;
    const int dim = nodes[2] == 1 ? 2 : 3;
    static const char *const coordinates[] = {"/mesh/x", "/mesh/y", "/mesh/z"};
    char shape[80], length[24];
    snprintf(shape, sizeof shape, "%" PRId64 " %" PRId64 " %" PRId64, nodes[2], nodes[1], nodes[0]);
    fprintf(xml, "      <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n", shape);
    fputs("      <Geometry GeometryType=\"VXVYVZ\">\n", xml);
    for (int axis = 0; axis < dim; axis++) {
        snprintf(length, sizeof length, "%" PRId64, nodes[axis]);
        print_array(xml, length, h5_name, coordinates[axis]);
    }
    if (dim == 2)
        fputs("        <DataItem Dimensions=\"1\" NumberType=\"Float\" Precision=\"8\" "
              "Format=\"XML\">0</DataItem>\n",
              xml);
    fputs("      </Geometry>\n", xml);
    if (shapes == 0) print_field(xml, shape, h5_name, "/solution/u");
    for (int n = 0; content->with_moments && n < MOMENTS; n++)
        print_field(xml, shape, h5_name, moment_paths[n]);
    for (int n = 0; content->with_shear && n < SHEARS; n++)
        print_field(xml, shape, h5_name, shear_paths[n]);
    for (int n = 1; n <= shapes; n++) {
        char path[32];
        snprintf(path, sizeof path, SHAPE_PATH, n);
        print_field(xml, shape, h5_name, path);
    }
    if (content->with_openings) print_field(xml, shape, h5_name, HIDDEN_PATH);
}

char *xdmf_compose(const char *h5_name, const xdmf_content *content, int shapes) {
    char *text = NULL;
    size_t length;
    FILE *xml = open_memstream(&text, &length);
    if (!xml) return NULL;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n    "
          "<Grid Name=\"biharm\" GridType=\"Uniform\">\n",
          xml);
    print_grid(xml, h5_name, content, shapes);
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", xml);
    const bool complete = !ferror(xml);
    if (fclose(xml) == 0 && complete) return text;
    free(text);
    return NULL;
}
