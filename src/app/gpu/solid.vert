layout(location = 0) in ivec3 at;
layout(location = 1) in vec2 corner_uv;
layout(location = 2) in vec4 corner_colour;

uniform ivec3 anchor;
uniform vec3 scale;
uniform vec3 shift;
uniform mat4 to_clip;

// At the pixel's centre, which may lie outside the triangle, but gives true slopes.
out vec3 plane;
out vec2 uv;
centroid out vec3 place;
centroid out vec3 colour;

void main() {
    plane = vec3(at - anchor) * scale + shift;
    place = plane;
    uv = corner_uv;
    colour = corner_colour.rgb;
    gl_Position = to_clip * vec4(plane, 1.0);
}
