#include "fem/form.h"

#include <math.h>
#include <stddef.h>

Weights bh_form_weights(const Form *form, const Mesh *mesh) {
    wide per_area[3] = {0}, largest = form->foundation, volume = 1;
    for (int a = 0; a < mesh->dim; a++) {
        wide h = (wide)mesh->axis[a].size / mesh->axis[a].cells;
        per_area[a] = 1 / (h * h);
        largest =
            fmaxl(largest, per_area[a] * fmaxl(form->rigidity * per_area[a], form->tension[a]));
        volume *= h;
    }
    Weights weights = {.scale = volume * largest};
    for (int a = 0; a < mesh->dim; a++) {
        weights.axis[a] = (AxisWeights){
            .bending = form->rigidity * per_area[a] * per_area[a] / largest,
            .tension = form->tension[a] * per_area[a] / largest,
            .twist = sqrtl(2 * (form->rigidity / largest)) * per_area[a],
            .foundation = form->foundation / largest,
        };
    }
    return weights;
}

/* Of the slowest wave along a direction: a half between held ends, a quarter from one of them. */
static wide slowest_phase(const Mesh *mesh, int axis) {
    return M_PI / 2 * (2 - mesh_is_open(mesh, axis, 0) - mesh_is_open(mesh, axis, 1));
}

Spectrum bh_form_spectrum(const Form *form, const Mesh *mesh) {
    Weights weights = bh_form_weights(form, mesh);
    wide lowest = weights.axis[0].foundation, typical = lowest, k = mesh->degree;
    for (int a = 0; a < mesh->dim; a++) {
        /* The squared wave numbers of the slowest wave, and of one from node to node. */
        wide slow = powl(slowest_phase(mesh, a) / mesh->axis[a].cells, 2), fast = k * k * k * k / 2;
        wide tension = fmaxl(weights.axis[a].tension, 0);
        lowest += slow * (weights.axis[a].bending * slow + tension);
        typical += fast * (weights.axis[a].bending * fast + tension);
    }
    wide node_mass = powl(k, -mesh->dim);
    return (Spectrum){(double)(lowest * node_mass), (double)(typical * node_mass)};
}

FaceWeights bh_face_weights(const Form *form, const Mesh *mesh, int axis, int64_t face) {
    wide unit = mesh->degree * (mesh->degree + 1);
    if (mesh_is_periodic(mesh, axis) || (face > 0 && face < mesh->axis[axis].cells))
        return (FaceWeights){form->penalty * unit, 0.5};
    if (!mesh_holds_slope(mesh, axis, face > 0)) return (FaceWeights){0, 0};
    /* A line of symmetry is half of an inner face, whose jump is twice the slope. */
    bool mirrors = mesh->axis[axis].end[face > 0] == END_SYMMETRIC;
    return (FaceWeights){(mirrors ? 2 * form->penalty : form->boundary_penalty) * unit, 1};
}

const char *bh_rigid_motion(const Form *form, const Mesh *mesh) {
    static const char *const turns[2][2] = {
        {"turn about its edge xmin", "turn about its edge xmax"},
        {"turn about its edge ymin", "turn about its edge ymax"}};
    if (form->foundation > 0) return NULL;
    int held = 0, axis = 0, end = 0;
    for (int face = 0; face < 2 * mesh->dim; face++)
        if (!mesh_is_open(mesh, face / 2, face % 2)) held++, axis = face / 2, end = face % 2;
    if (held == 0) return "rise and sink as a whole";
    bool hinged = held == 1 && mesh->axis[axis].end[end] == END_SUPPORTED &&
                  mesh->axis[axis].end[!end] == END_FREE;
    return hinged && form->tension[axis] <= 0 ? turns[axis][end] : NULL;
}

double bh_rigid_dominance(const Form *form, const Mesh *mesh) {
    if (!bh_rigid_motion(&(Form){0}, mesh)) return 1;
    double length = 0, stiffness = form->foundation;
    for (int a = 0; a < mesh->dim; a++) length = fmax(length, mesh->axis[a].size);
    double tension = form_greatest_tension(form);
    if (!bh_rigid_motion(&(Form){.tension = {1, 1, 1}}, mesh))
        stiffness += tension / (length * length);
    double wave = 4.73 / length; /* of a free beam's first mode */
    return fmax(1, (form->rigidity * wave * wave + tension) * wave * wave / stiffness);
}
