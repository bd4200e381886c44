// The light of the rasteriser's `surface.rs`, whose constants are put before this text.

in vec3 plane;
in vec2 uv;
centroid in vec3 place;
centroid in vec3 colour;

uniform sampler2D picture;
uniform sampler2DShadow shadows;
uniform bool is_lit;
uniform bool is_outdoors;
uniform vec3 sun_direction;
uniform vec3 sun_colour;
uniform mat4 to_map;
uniform float stand_off;
uniform vec2 heights;

out vec4 pixel;

// The rasteriser rounds a texture's level down.
const float SHARPER = -0.5;

float sun_reaching(vec3 point) {
    vec3 on_map = (to_map * vec4(point, 1.0)).xyz * 0.5 + 0.5;
    bool is_on_map = on_map.xy == clamp(on_map.xy, 0.0, 1.0);
    return is_on_map ? textureLod(shadows, on_map - vec3(0.0, 0.0, SHADOW_LEEWAY), 0.0) : 1.0;
}

void main() {
    vec3 facing = cross(dFdy(plane), dFdx(plane));
    vec3 normal = facing * inversesqrt(max(dot(facing, facing), 1e-30));
    vec3 direct = sun_colour * max(dot(normal, sun_direction), 0.0);
    vec3 sky = SKYLIGHT * (0.8 + 0.2 * normal.z);
    if (is_outdoors) {
        float lowness = clamp(1.0 - (heights.x + heights.y * place.z) / DUSK.y, 0.0, 1.0);
        sky += BOUNCE * (1.0 - normal.z);
        sky *= 1.0 - DUSK.x * lowness * lowness * (1.0 - abs(normal.z));
        direct *= sun_reaching(place + normal * stand_off);
    }
    vec3 light = is_lit ? direct + sky : vec3(1.0);
    pixel = vec4(colour * light * texture(picture, uv, SHARPER).rgb, 1.0);
}
